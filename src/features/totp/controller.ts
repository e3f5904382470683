import type { Call } from '../../controllers/call';
import { sendMessage, sendPayload } from '../../controllers/reply';
import type { Confirmation } from '../../dto/input';
import { ApiError } from '../../errors';
import type { TotpEnrolment } from './enrolment';

export class TotpController {
  constructor(private readonly totp: TotpEnrolment) {}

  start = async ({ res, input, agent }: Call<Confirmation>): Promise<void> => {
    sendPayload(res, await this.totp.start(agent, input));
  };

  finish = async ({ res, input, agent }: Call<{ code?: string }>): Promise<void> => {
    if (!input.code) throw new ApiError('INCOMPLETE_VALUES', { field: 'code' });
    sendPayload(res, { recoveryCodes: await this.totp.finish(agent, input.code) });
  };

  turnOff = async ({ res, input, agent }: Call<Confirmation>): Promise<void> => {
    await this.totp.turnOff(agent, input);
    sendMessage(res, 'Authenticator app turned off');
  };

  replaceRecoveryCodes = async ({ res, input, agent }: Call<Confirmation>): Promise<void> => {
    sendPayload(res, { recoveryCodes: await this.totp.replaceRecoveryCodes(agent, input) });
  };
}
