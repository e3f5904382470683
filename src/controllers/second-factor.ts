import { ApiError } from '../errors';
import type { CookieJar } from '../middleware/cookie-jar';
import { CHALLENGE_COOKIE } from '../models/session-kinds';
import type { Entrance } from '../services/sign-in/proof';
import type { SecondFactor } from '../services/sign-in/second-factor';
import type { Call } from './call';
import type { Enter } from './session-cookies';

interface Uses {
  jar: CookieJar;
  secondFactor: SecondFactor;
  /** How each sign-in route answers. One that is switched off is missing. */
  entrances: Partial<Record<Entrance, Enter>>;
}

/** Finishes a sign-in that waits for its second factor. */
export class SecondFactorController {
  constructor(private readonly uses: Uses) {}

  answer = async (call: Call<Record<string, unknown>>): Promise<void> => {
    const { jar, secondFactor, entrances } = this.uses;
    const challenge = jar.read(call.req, [CHALLENGE_COOKIE]).at(-1) ?? '';
    const { proof, entrance } = await secondFactor.answer(challenge, call.input, call.client);
    const enter = entrances[entrance];
    if (!enter) throw new ApiError('INVALID_CHALLENGE');
    jar.clear(call.res, [CHALLENGE_COOKIE]);
    await enter(call, proof);
  };
}
