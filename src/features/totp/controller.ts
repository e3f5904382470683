import type { Call } from '../../controllers/call';
import { sendMessage, sendPayload } from '../../controllers/reply';
import type { Confirmation } from '../../dto/input';
import { ApiError } from '../../errors';
import type { TotpEnrolment } from './enrolment';

export class TotpController {
  constructor(private readonly totp: TotpEnrolment) {}

  start = async ({ res, input, caller }: Call<Confirmation>): Promise<void> => {
    sendPayload(res, await this.totp.start(caller, input));
  };

  finish = async ({ res, input, caller }: Call<{ code?: string }>): Promise<void> => {
    if (!input.code) throw new ApiError('INCOMPLETE_VALUES', { field: 'code' });
    sendPayload(res, { recoveryCodes: await this.totp.finish(caller, input.code) });
  };

  turnOff = async ({ res, input, caller }: Call<Confirmation>): Promise<void> => {
    await this.totp.turnOff(caller, input);
    sendMessage(res, 'Authenticator app turned off');
  };

  replaceRecoveryCodes = async ({ res, input, caller }: Call<Confirmation>): Promise<void> => {
    sendPayload(res, { recoveryCodes: await this.totp.replaceRecoveryCodes(caller, input) });
  };
}
