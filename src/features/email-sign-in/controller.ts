import type { Call } from '../../controllers/call';
import { sendMessage } from '../../controllers/reply';
import type { Enter } from '../../controllers/session-cookies';
import type { MailRequest } from '../../dto/input';
import type { Recovery } from '../../services/accounts/recovery';
import type { EmailCodeLogin } from './dto';
import type { EmailCheck } from './email-check';

interface Uses {
  recovery: Recovery;
  emailCheck: EmailCheck;
  enter: Enter;
}

export class EmailSignInController {
  constructor(private readonly uses: Uses) {}

  requestCode = async ({ res, input, client, language }: Call<MailRequest>): Promise<void> => {
    await this.uses.recovery.requestLink('sign-in', input.email, client, language);
    sendMessage(res, 'If that account exists, a code is on its way');
  };

  login = async (call: Call<EmailCodeLogin>): Promise<void> => {
    await this.uses.enter(call, await this.uses.emailCheck.check(call.input, call.actor));
  };
}
