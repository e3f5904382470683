import type { Check } from '../../feature';
import { SECOND } from '../../lib/clock';
import { broken, ok, skipped, warning, type Finding } from '../../lib/findings';
import type { StoreReader } from '../../repositories/inspection';
import { batchesOf } from '../../services/paging';
import { Vault } from '../../services/vault';

const TIME_TO_READ = 5 * SECOND;

/** Newest accounts first, for as long as there is time. */
async function tryStoredSecrets({ users }: StoreReader, vault: Vault): Promise<Finding[]> {
  const until = performance.now() + TIME_TO_READ;
  const findings: Finding[] = [];
  let [read, sealed, unreadable] = [0, 0, 0];
  for await (const batch of batchesOf((page) => users.list(page))) {
    if (performance.now() > until) {
      findings.push(skipped(`Only the newest ${read} accounts were read`));
      break;
    }
    const secrets = batch.flatMap(({ credentials }) => credentials.totp?.secret ?? []);
    read += batch.length;
    sealed += secrets.length;
    unreadable += secrets.filter((secret) => vault.open(secret) === undefined).length;
  }
  if (unreadable > 0) {
    findings.push(
      broken(
        `No known key opens ${unreadable} of ${sealed} stored secrets. Add the former key to ENCRYPTION_PREVIOUS_KEYS, then run: galleta users reencrypt`,
      ),
    );
  } else if (sealed > 0) findings.push(ok(`The keys open every stored secret (${sealed})`));
  return findings;
}

export const check: Check = {
  subject: 'Authenticator apps',
  needs: /^ENCRYPTION_/,
  async run({ config, store }) {
    const vault = new Vault(config);
    const findings = store ? await tryStoredSecrets(store, vault) : [];
    if (!vault.canSeal && config.factorRoles.length > 0) {
      findings.push(warning('None can meet SECOND_FACTOR_ROLES. Set ENCRYPTION_KEY'));
    }
    return findings;
  },
};
