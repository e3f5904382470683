import { z } from 'zod';
import * as field from '../../dto/fields';
import { confirmation } from '../../dto/input';

export const nextPage = z.object({ next: field.line(1000).optional() });

export const providerLink = confirmation.extend(nextPage.shape);

export const providerReturn = z
  .object({ code: z.string(), state: z.string(), iss: z.string(), error: z.string() })
  .partial();

export type ProviderLink = z.infer<typeof providerLink>;
export type ProviderReturn = z.infer<typeof providerReturn>;
