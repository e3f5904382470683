import type { Services } from '../../container';
import type { AddCommands } from '../../feature';
import { printable } from '../../lib/output';
import { writeCredentials } from '../../services/accounts/credentials';
import { batchesOf } from '../../services/paging';
import { Vault } from '../../services/vault';

export const addCommands: AddCommands = (program, withServices) => {
  program.commands
    .find((command) => command.name() === 'users')
    ?.command('reencrypt')
    .description('encrypt every TOTP secret with the current ENCRYPTION_KEY')
    .action(() => withServices(reencrypt));
};

/** Seals every TOTP secret with the current key, so that the earlier ones can be dropped. */
async function reencrypt({ store, config }: Services): Promise<void> {
  const vault = new Vault(config);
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
