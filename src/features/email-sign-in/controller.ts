import type { Config } from '../../config/config';
import type { Call, FinishLogin } from '../../controllers/call';
import { sendMessage, sendPayload } from '../../controllers/reply';
import { returnAddress } from '../../lib/return-path';
import type { Recovery } from '../../services/accounts/recovery';
import type { CodeOrLink, CodeRequest, EmailCodeLogin } from './dto';
import type { EmailCheck } from './email-check';

/** A longer one is left out, so that the link survives the mail. */
const MAX_NEXT = 1000;

interface Dependencies {
  recovery: Recovery;
  emailCheck: EmailCheck;
  finishLogin: FinishLogin;
  config: Config;
}

export class EmailSignInController {
  constructor(private readonly deps: Dependencies) {}

  requestCode = async ({ res, input, client }: Call<CodeRequest>): Promise<void> => {
    const next = returnAddress(input.next, this.deps.config.web.isTrustedOrigin);
    const details: Record<string, string> = next && next.length <= MAX_NEXT ? { next } : {};
    await this.deps.recovery.requestLink('sign-in', input.email, client, details);
    sendMessage(res, 'If that account exists, a code is on its way');
  };

  preview = async ({ res, input, client }: Call<CodeOrLink>): Promise<void> => {
    sendPayload(res, await this.deps.emailCheck.preview(input, client));
  };

  login = async (call: Call<EmailCodeLogin>): Promise<void> => {
    await this.deps.finishLogin(call, await this.deps.emailCheck.check(call.input, call.client));
  };
}
