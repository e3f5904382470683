import { ApiError } from '../errors';
import type { CookieJar } from '../middleware/cookie-jar';
import { CHALLENGE_COOKIE } from '../models/session-kinds';
import type { Entrance } from '../services/sign-in/proof';
import type { SecondFactor } from '../services/sign-in/second-factor';
import type { Call } from './call';
import { sendMessage } from './reply';
import type { Enter, SessionCookies } from './session-cookies';

interface Uses {
  jar: CookieJar;
  cookies: SessionCookies;
  secondFactor: SecondFactor;
  /** How each sign-in route answers. One that is switched off is missing. */
  entrances: Partial<Record<Entrance, Enter>>;
}

/** Finishes or cancels a sign-in that waits for its second factor. */
export class SecondFactorController {
  constructor(private readonly uses: Uses) {}

  answer = async (call: Call<Record<string, unknown>>): Promise<void> => {
    const { jar, secondFactor, entrances } = this.uses;
    const challenge = jar.read(call.req, [CHALLENGE_COOKIE]).at(-1) ?? '';
    const { proof, entrance } = await secondFactor.answer(challenge, call.input, call.client);
    const enter = entrances[entrance];
    if (!enter) throw new ApiError('INVALID_CHALLENGE');
    await enter(call, proof);
  };

  cancel = async ({ res }: Call): Promise<void> => {
    await this.uses.cookies.endChallenge(res);
    sendMessage(res, 'Sign-in cancelled');
  };
}
