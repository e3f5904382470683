import type { Services } from '../container';
import { toShownBan } from '../dto/output';
import { ID_PATTERN } from '../lib/ids';
import { printable, writeLines } from '../lib/output';
import { banOf } from '../models/ban';
import type { User } from '../models/records';
import type { UserRepository } from '../repositories/store';
import type { Luggage } from '../services/accounts/luggage';
import { batchesOf } from '../services/paging';
import { withoutSecrets } from './import/secrets';
import { loadLuggage, packAll, type Shares } from './luggage';
import { toCell } from './spreadsheet';
import { OPERATOR } from './with-services';

const MAX_NAMED = 50;

const COLUMNS = [
  '_id',
  'first_name',
  'last_name',
  'email',
  'password',
  'role',
  'username',
  'phone',
  'branch',
  'theme',
  'avatar_url',
  'isActive',
  'emailVerified',
  'permissions',
  'pin',
  'galletaCredentials',
  'galletaEmailClaimed',
] as const;

function columnsOf({ id, passwordHash, pinHash, ...user }: User): [string, unknown][] {
  const galletaCredentials = Object.keys(user.credentials).length > 0 ? user.credentials : null;
  const fields = {
    ...user,
    galletaCredentials,
    galletaEmailClaimed: user.emailClaimed,
    _id: id,
    password: passwordHash,
    pin: pinHash,
  };
  return COLUMNS.map((column) => [column, fields[column]]);
}

function exportedBan(user: User): object | undefined {
  const ban = banOf(user);
  return ban ? { ...toShownBan(ban), wasActive: ban.wasActive } : undefined;
}

async function hasBans(users: UserRepository): Promise<boolean> {
  for await (const batch of batchesOf((page) => users.list({ ...page, isActive: false }))) {
    if (batch.some(banOf)) return true;
  }
  return false;
}

const toJsonLine = (user: User, shares: Shares): string =>
  JSON.stringify({
    ...user.extra,
    ...Object.fromEntries(columnsOf(user)),
    _id: ID_PATTERN.test(user.id) ? { $oid: user.id } : user.id,
    pinFailures: user.pinFailures,
    galletaBan: exportedBan(user),
    ...shares,
  });

const toCsvLine = (user: User, declared: string[], shares: Shares): string =>
  [
    ...columnsOf(user).map(([, value]) => value),
    ...declared.map((name) => user.extra[name] ?? null),
    ...Object.values(shares).map((share) => share ?? null),
  ]
    .map(toCell)
    .join(',');

/** Writes what `users import` reads. */
export async function exportUsers(
  { store, audit, declared }: Services,
  format: string,
): Promise<void> {
  // Recorded first: the hashes have left even if the reader stops early.
  await audit.record('users.exported', OPERATOR, undefined, { format });
  const isCsv = format === 'csv';
  const { stored } = declared;
  const luggage: Luggage[] = [];
  for (const kind of await loadLuggage()) if (await kind.isIn(store)) luggage.push(kind);
  const headings = [...COLUMNS, ...stored, ...luggage.map(({ field }) => field)];
  // Like the features' columns, it is there only when it has something to say.
  const hasBanColumn = isCsv && (await hasBans(store.users));
  if (hasBanColumn) headings.push('galletaBan');
  const lastCellsOf = (user: User, shares: Shares): Shares =>
    hasBanColumn ? { ...shares, galletaBan: exportedBan(user) } : shares;
  // Without the byte-order mark, Excel reads UTF-8 as a legacy code page.
  if (isCsv) await writeLines([`\ufeff${headings.join(',')}`], '\r\n');
  const leftOut = new Set<string>();
  // An earlier import may have kept another product's secrets as fields.
  function toSafeJsonLine(user: User, shares: Shares): string {
    const { kept, secrets } = withoutSecrets(user.extra, stored, true);
    for (const path of secrets) if (leftOut.size < MAX_NAMED) leftOut.add(path);
    return toJsonLine({ ...user, extra: kept }, shares);
  }
  for await (const batch of batchesOf((page) => store.users.list(page))) {
    const sharesOf = await packAll(
      luggage,
      store,
      batch.map(({ id }) => id),
    );
    await writeLines(
      batch.map((user) =>
        isCsv
          ? toCsvLine(user, stored, lastCellsOf(user, sharesOf(user.id)))
          : toSafeJsonLine(user, sharesOf(user.id)),
      ),
      isCsv ? '\r\n' : '\n',
    );
  }
  if (leftOut.size > 0) {
    console.error(`Secrets of other products were left out: ${printable([...leftOut].join(', '))}`);
  }
}
