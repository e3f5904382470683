import { z } from 'zod';
import * as field from '../../dto/fields';
import { confirmation } from '../../dto/input';

export const nextPage = z.object({ next: field.line(1000).optional() });

export const providerLink = confirmation.extend(nextPage.shape);

export const providerReturn = z
  .object({
    code: z.string(),
    state: z.string(),
    iss: z.string(),
    error: z.string(),
    error_description: z.string(),
    user: z.string(),
  })
  .partial();

export type ProviderLink = z.infer<typeof providerLink>;
export type ProviderReturn = z.infer<typeof providerReturn>;

export function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

const postedUser = z.object({
  name: z.object({ firstName: z.string(), lastName: z.string() }).partial(),
});

/** Apple gives the name once, in its form. Nothing signs it, so nothing else is read from there. */
export const postedName = ({
  user = '',
}: ProviderReturn): z.infer<typeof postedUser>['name'] | undefined =>
  postedUser.safeParse(jsonIn(user)).data?.name;
