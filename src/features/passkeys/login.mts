import { GalletaError } from '../../browser/client/error.mjs';
import { enter } from '../../browser/login/steps.mjs';
import { connection } from '../../browser/ui/api.mjs';
import { byId } from '../../browser/ui/dom.mjs';
import { attempt, onClick } from '../../browser/ui/feedback.mjs';
import { canUsePasskeys, explainRefusal } from './ceremony.mjs';
import { answerWithPasskey, passkeysClient } from './client.mjs';

const client = passkeysClient(connection);

const autofill = new AbortController();

function offerPasskey(id: string, signIn: () => Promise<void>): void {
  byId(id).hidden = false;
  onClick(byId(id), () => {
    // A browser runs one ceremony at a time.
    autofill.abort();
    return enter(signIn()).catch(explainRefusal);
  });
}

async function waitForAutofill(): Promise<void> {
  const browser: Partial<typeof PublicKeyCredential> = PublicKeyCredential;
  if (!(await browser.isConditionalMediationAvailable?.())) return;
  try {
    await enter(client.loginWithPasskey({ autofill: true, signal: autofill.signal }));
  } catch (error) {
    // Nobody asked for this, so only the server's refusal of a pick is worth a word.
    if (error instanceof GalletaError) throw error;
  }
}

if (canUsePasskeys(byId('use-passkey'))) {
  offerPasskey('use-passkey', () => client.loginWithPasskey());
  offerPasskey('answer-with-passkey', () => answerWithPasskey(connection));
  attempt(waitForAutofill);
}
