import { hasProof } from '../../browser/account/dialogs.mjs';

hasProof.set('code', (me) => me.factors.totp);
