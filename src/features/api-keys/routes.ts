import { z } from 'zod';
import { sendMessage, sendPayload } from '../../controllers/reply';
import { message, payload } from '../../dto/envelopes';
import * as field from '../../dto/fields';
import { passwordConfirmation } from '../../dto/input';
import { apiKey, toApiKey } from '../../dto/output';
import { CREDENTIALS_TAG, del, get, OWN_CHANGE_ERRORS, post, type Route } from '../../routes/route';
import type { Accounts } from '../../services/accounts/accounts';
import type { ApiKeys } from './api-keys';

const newKey = passwordConfirmation.extend({
  name: field.name,
  permissions: z.array(field.permissionCode).max(200, 'must list at most 200').nullish(),
  expiresIn: field.duration.nullish(),
});

export function apiKeyRoutes(apiKeys: ApiKeys, accounts: Accounts): Route[] {
  const own = { needs: 'session', tag: CREDENTIALS_TAG, errors: OWN_CHANGE_ERRORS } as const;
  return [
    get('/api/users/me/keys', {
      ...own,
      summary: 'List my API keys',
      errors: ['USER_NOT_FOUND'],
      reply: payload(z.array(apiKey)),
      async handle({ res, caller }) {
        const { keys = [] } = (await accounts.get(caller.user.id)).credentials;
        sendPayload(res, keys.map(toApiKey));
      },
    }),
    post('/api/users/me/keys', {
      ...own,
      summary: 'Make an API key, which is shown only now',
      input: newKey,
      reply: payload(z.object({ _id: z.string(), key: z.string() })),
      async handle({ res, input, caller }) {
        sendPayload(res, await apiKeys.create(caller, input));
      },
    }),
    del('/api/users/me/keys/:id', {
      ...own,
      summary: 'End an API key',
      reply: message,
      async handle({ res, param, caller }) {
        await apiKeys.delete(caller, param);
        sendMessage(res, 'Key deleted');
      },
    }),
  ];
}
