import type { ChallengeAnswer, PasskeyAssertion } from '../dto/passkeys';
import { ApiError } from '../errors';
import type { CookieJar } from '../middleware/cookie-jar';
import { CHALLENGE_COOKIE } from '../models/session-kinds';
import type { PasskeyCheck } from '../services/sign-in/passkey-check';
import type { Entrance } from '../services/sign-in/proof';
import type { SecondFactor } from '../services/sign-in/second-factor';
import type { Call } from './call';
import { sendPayload } from './reply';
import type { Enter } from './session-cookies';

interface Uses {
  jar: CookieJar;
  secondFactor: SecondFactor;
  passkeyCheck: PasskeyCheck;
  /** How each sign-in route answers. One that is switched off is missing. */
  entrances: { web: Enter } & Partial<Record<Entrance, Enter>>;
}

/** Finishes a sign-in that waits for its second factor, and signs in with a passkey. */
export class SecondFactorController {
  constructor(private readonly uses: Uses) {}

  answer = async (call: Call<ChallengeAnswer>): Promise<void> => {
    const { jar, secondFactor, passkeyCheck, entrances } = this.uses;
    const { code, credential } = call.input;
    if (!code && !credential) throw new ApiError('INCOMPLETE_VALUES', { field: 'code' });
    const challenge = jar.read(call.req, [CHALLENGE_COOKIE]).at(-1) ?? '';
    const { proof, entrance } = await secondFactor.answer(challenge, async (user) => {
      if (credential) return (await passkeyCheck.check(credential, call.client, user)).openedWith;
      await secondFactor.spendCode(user, code ?? '', call.client);
      return undefined;
    });
    const enter = entrances[entrance];
    if (!enter) throw new ApiError('INVALID_CHALLENGE');
    jar.clear(call.res, [CHALLENGE_COOKIE]);
    await enter(call, proof);
  };

  passkeyOptions = ({ res }: Call): void => {
    sendPayload(res, this.uses.passkeyCheck.requestOptions());
  };

  passkeyLogin = async (call: Call<{ credential: PasskeyAssertion }>): Promise<void> => {
    await this.uses.entrances.web(
      call,
      await this.uses.passkeyCheck.check(call.input.credential, call.client),
    );
  };
}
