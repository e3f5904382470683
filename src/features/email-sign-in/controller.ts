import type { Config } from '../../config/config';
import type { Call } from '../../controllers/call';
import { sendMessage, sendPayload } from '../../controllers/reply';
import type { Enter } from '../../controllers/session-cookies';
import { returnAddress } from '../../lib/return-path';
import type { Recovery } from '../../services/accounts/recovery';
import type { CodeOrLink, CodeRequest, EmailCodeLogin } from './dto';
import type { EmailCheck } from './email-check';

/** A longer one is left out, so that the link survives the mail. */
const MAX_NEXT = 1000;

interface Uses {
  recovery: Recovery;
  emailCheck: EmailCheck;
  enter: Enter;
  config: Config;
}

export class EmailSignInController {
  constructor(private readonly uses: Uses) {}

  requestCode = async ({ res, input, client, language }: Call<CodeRequest>): Promise<void> => {
    const next = returnAddress(input.next, this.uses.config.web.isTrustedOrigin);
    const details: Record<string, string> = next && next.length <= MAX_NEXT ? { next } : {};
    await this.uses.recovery.requestLink('sign-in', input.email, client, language, details);
    sendMessage(res, 'If that account exists, a code is on its way');
  };

  preview = async ({ res, input, actor }: Call<CodeOrLink>): Promise<void> => {
    sendPayload(res, await this.uses.emailCheck.preview(input, actor));
  };

  login = async (call: Call<EmailCodeLogin>): Promise<void> => {
    await this.uses.enter(call, await this.uses.emailCheck.check(call.input, call.actor));
  };
}
