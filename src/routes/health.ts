import { sendMessage } from '../controllers/reply';
import { message } from '../dto/envelopes';
import type { Parts } from '../wiring';
import { get, type Route } from './route';

export function healthRoutes({ feed }: Parts): Route[] {
  return [
    get('/health', {
      summary: 'The process is up',
      reply: message,
      needsNoStore: true,
      handle({ res }) {
        sendMessage(res, 'Up');
      },
    }),
    get('/ready', {
      summary: 'The store has answered within the last second',
      reply: message,
      async handle({ res }) {
        await feed.whenFresh();
        sendMessage(res, 'Ready');
      },
    }),
  ];
}
