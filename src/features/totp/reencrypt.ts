import { printable } from '../../lib/output';
import type { Parts } from '../../parts';
import { writeCredentials } from '../../services/accounts/credentials';
import { batchesOf } from '../../services/paging';

/** Seals every TOTP secret with the current key, so that the earlier ones can be dropped. */
export async function reencrypt({ store, vault }: Parts): Promise<void> {
  let count = 0;
  for await (const batch of batchesOf((page) => store.users.list(page))) {
    for (const user of batch) {
      const sealed = user.credentials.totp?.secret;
      if (sealed === undefined) continue;
      const secret = vault.open(sealed);
      const written =
        secret !== undefined &&
        (await writeCredentials(store.users, user, ({ totp }) =>
          totp?.secret === sealed ? { totp: { ...totp, secret: vault.seal(secret) } } : {},
        ));
      if (written) count++;
      else {
        console.error(
          `Not done: ${printable(user.email)}. ${secret ? 'It has just changed; run this again.' : 'No known key opens its secret.'}`,
        );
        process.exitCode = 1;
      }
    }
  }
  console.log(`${count} secrets encrypted again`);
}
