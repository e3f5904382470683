import { z } from 'zod';
import type { Ban, User } from './records';

/** In milliseconds, up to the last time that a Date can hold. */
export const banEnd = z.number().min(0).max(8.64e15);

export const banShape: z.ZodType<Ban> = z.object({
  reason: z.string(),
  until: banEnd.nullable(),
  wasActive: z.boolean(),
});

/** The ban that keeps this user out. One that has run out stays stored until it is cleared away. */
export const banOf = ({ isActive, ban }: User): Ban | null =>
  isActive || ban?.hasRunOut ? null : ban;
