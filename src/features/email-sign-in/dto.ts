import { z } from 'zod';
import * as field from '../../dto/fields';
import { claimingPassword, mailRequest } from '../../dto/input';

export const codeRequest = mailRequest.extend({ next: z.string().optional() });

export type CodeRequest = z.infer<typeof codeRequest>;

export const codeOrLink = z
  .object({
    email: field.knownEmail,
    emailCode: field.code.meta({ description: 'From the mail' }),
    token: field.login,
  })
  .partial();

export type CodeOrLink = z.infer<typeof codeOrLink>;

export const emailCodeLogin = codeOrLink
  .extend({ code: field.code, password: claimingPassword })
  .partial();

export type EmailCodeLogin = z.infer<typeof emailCodeLogin>;

export const loginPreview = z.object({
  emailClaimed: z.boolean(),
  hasPassword: z.boolean(),
  wouldRemove: z.array(z.string()),
});

export type LoginPreview = z.infer<typeof loginPreview>;
