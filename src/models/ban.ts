import { z } from 'zod';
import type { Ban, User } from './records';

export const banShape: z.ZodType<Ban> = z.object({
  reason: z.string(),
  until: z.number().min(0).max(8.64e15).nullable(),
  wasActive: z.boolean(),
});

/** The ban that keeps this user out. One that has run out stays stored until it is cleared away. */
export const banOf = ({ isActive, ban }: User): Ban | null =>
  isActive || ban?.hasRunOut ? null : ban;
