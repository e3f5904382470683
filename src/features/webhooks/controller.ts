import type { Call } from '../../controllers/call';
import { sendMessage, sendPage } from '../../controllers/reply';
import { toFailedDelivery, type FailureSearch } from './dto';
import type { Failures } from './failures';

export class WebhooksController {
  constructor(private readonly failures: Failures) {}

  list = async ({ res, input }: Call<FailureSearch>): Promise<void> => {
    sendPage(res, await this.failures.list(input), toFailedDelivery);
  };

  resend = async ({ res, param, caller }: Call): Promise<void> => {
    await this.failures.resend(caller, param);
    sendMessage(res, 'The delivery is being sent again');
  };
}
