import { z } from 'zod';
import type { Services } from '../../container';
import { ApiError } from '../../errors';
import type { Additions } from '../../feature';
import { get, type Route } from '../../routes/route';
import { challenge, Challenges } from './challenges';
import { ui } from './ui';

const solution = z
  .string()
  .meta({ description: 'The ALTCHA payload for a challenge from /api/sessions/captcha' });

function protect(route: Route, challenges: Challenges): Route {
  const { input, errors = [] } = route;
  return {
    ...route,
    // For /openapi.json. The route's own `parse` is as it was.
    input: input instanceof z.ZodObject ? input.extend({ captcha: solution }) : input,
    errors: [...errors, 'CAPTCHA_REQUIRED'],
    async precondition({ captcha }) {
      if (!(await challenges.spend(captcha))) {
        throw new ApiError('CAPTCHA_REQUIRED', { field: 'captcha' });
      }
    },
  };
}

export function start(services: Services): Additions {
  const challenges = new Challenges(services);
  return {
    ui,
    view: {},
    adaptRoute: (route) => (route.attractsBots ? protect(route, challenges) : route),
    routes: () => [
      get('/api/sessions/captcha', {
        summary: 'Get an ALTCHA challenge to solve',
        // With no envelope, as ALTCHA's widget reads it.
        reply: challenge,
        async handle({ res }) {
          res.json(await challenges.issue());
        },
      }),
    ],
  };
}
