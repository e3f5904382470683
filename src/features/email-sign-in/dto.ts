import { z } from 'zod';
import * as field from '../../dto/fields';
import { claimingPassword, mailRequest } from '../../dto/input';

export const codeRequest = mailRequest.extend({ next: z.string().optional() });

export type CodeRequest = z.infer<typeof codeRequest>;

export const emailCodeLogin = z
  .object({
    email: field.knownEmail,
    emailCode: field.code.meta({ description: 'From the mail' }),
    token: field.login,
    code: field.code,
    password: claimingPassword,
  })
  .partial();

export type EmailCodeLogin = z.infer<typeof emailCodeLogin>;
