import { Option, type Command } from 'commander';
import type { Services } from '../container';
import { newBan, newUser, userEdit } from '../dto/input';
import { parseInput } from '../dto/parse';
import { SetupError } from '../errors';
import { printable, writeLines } from '../lib/output';
import { banOf } from '../models/ban';
import type { User } from '../models/records';
import type { AccountEdit } from '../services/accounts/accounts';
import { batchesOf } from '../services/paging';
import { confirm } from './confirm';
import { exportUsers } from './export-users';
import type { ImportOptions } from './import/import-users';
import { readFields } from './read-fields';
import { readPassword } from './read-password';
import { secure } from './secure';
import { OPERATOR, readSetup, withServices } from './with-services';

interface Options {
  email?: string;
  firstName?: string;
  lastName?: string;
  username?: string;
  role?: string;
  search?: string;
  passwordStdin?: boolean;
  yes?: boolean;
  field?: string[];
  reason?: string;
  until?: string;
}

const PASSWORD_STDIN = ['--password-stdin', 'read the password from standard input'] as const;

export function addUserCommands(users: Command): void {
  users
    .command('create')
    .description('create an account, such as the first admin')
    .requiredOption('--email <email>')
    .requiredOption('--first-name <name>')
    .requiredOption('--last-name <name>')
    .option('--username <name>')
    .option('--role <role>', 'a defined role', 'user')
    .option(
      '--field <name=value>',
      'a field that the config file declares; repeat it for more',
      (pair, earlier?: string[]) => [...(earlier ?? []), pair],
    )
    .option(...PASSWORD_STDIN)
    .action(create);

  users
    .command('list')
    .description('list accounts, newest first')
    .option('--search <text>', 'part of a name, email or username')
    .option('--role <role>')
    .action(list);

  const forOneUser = (name: string, description: string): Command =>
    users
      .command(name)
      .description(description)
      .argument('[email]')
      .option('--email <email>', 'the same as the argument');

  forOneUser('set-password', "set a password and end the account's sessions")
    .option(...PASSWORD_STDIN)
    .action(
      change('Password set for', async ({ passwordStdin }) =>
        parseInput(userEdit, { password: await readPassword(passwordStdin) }),
      ),
    );
  forOneUser('disable', 'bar an account and end its sessions').action(
    change('Disabled', () => ({ isActive: false })),
  );
  forOneUser('enable', 'let a disabled account sign in again').action(
    change('Enabled', () => ({ isActive: true })),
  );

  forOneUser('ban', 'bar an account whatever it owns, for good or until a given time')
    .option('--reason <text>', 'for administrators to read', 'No reason given')
    .option('--until <time>', 'such as 2030-01-31 or 2030-01-31T09:00:00Z')
    .action((email: string | undefined, options: Options) =>
      withServices(async (services) => {
        const user = await userWith(services, email ?? options.email);
        await services.bans.ban(user, parseInput(newBan, options), OPERATOR);
        console.log(`Banned ${printable(user.email)}`);
      }),
    );
  forOneUser('unban', 'lift a ban').action((email: string | undefined, options: Options) =>
    withServices(async (services) => {
      const user = await userWith(services, email ?? options.email);
      const { isActive } = await services.bans.lift(user, OPERATOR);
      const name = printable(user.email);
      console.log(user.ban ? `Lifted the ban on ${name}` : `${name} is not banned`);
      if (!isActive) console.log('The account is disabled; users enable lets it sign in');
    }),
  );
  users
    .command('set-role <email> <role>')
    .description('give an account a defined role')
    .action((email: string, role: string) =>
      change(`The role ${printable(role)} is now that of`, () => parseInput(userEdit, { role }))(
        email,
        {},
      ),
    );
  forOneUser('delete', 'delete an account for good')
    .option('--yes', 'do not ask first')
    .action(remove);

  forOneUser(
    'clear-factors',
    'remove the second factors, which are lost, and end the sessions',
  ).action((email: string | undefined, options: Options) =>
    withServices(async (services) => {
      const user = await userWith(services, email ?? options.email);
      await services.securing.clearFactors(user, OPERATOR);
      console.log(`Cleared the second factors of ${printable(user.email)}`);
    }),
  );

  forOneUser(
    'secure',
    'put an intruder out: end the sessions, remove the ways in, and mail a reset link',
  ).action((email: string | undefined, options: Options) =>
    withServices(async (services) =>
      secure(services, await userWith(services, email ?? options.email)),
    ),
  );

  users
    .command('import <file>')
    .description('add accounts from a JSON or CSV export; those that exist are left alone')
    .option('--dry-run', 'check the file and write nothing')
    .option('--encoding <name>', 'for a file that is not Unicode, such as windows-1250')
    .option('--plain-passwords', 'take a password that only looks like a hash as plain text')
    .option(
      '--drop-unknown-hashes',
      'import an account whose hash cannot be checked, with no password',
    )
    .option(
      '--drop-second-factors',
      'import an account whose second factor cannot be carried, without it',
    )
    .option('--repair', 'mend the accounts that an earlier import of this file got wrong')
    .action(async (file: string, options: ImportOptions) => {
      const { importUsers } = await import('./import/import-users');
      await withServices(
        (services) => importUsers(services, file, options),
        options.dryRun ? 'pretend' : 'create',
      );
    });

  users
    .command('export')
    .description('write every account, hashes included, to standard output')
    .addOption(new Option('--format <format>').choices(['json', 'csv']).default('json'))
    .action(({ format }: { format: string }) =>
      withServices((services) => exportUsers(services, format)),
    );
}

async function create({
  firstName,
  lastName,
  passwordStdin,
  field = [],
  ...fields
}: Options): Promise<void> {
  const profile = { ...fields, first_name: firstName, last_name: lastName, emailVerified: true };
  // Checked before the prompt too, so that nobody types a password twice for nothing.
  parseInput(newUser, profile);
  const declared = await readFields(field, profile, (await readSetup()).host.declared);
  const input = parseInput(newUser, { ...profile, password: await readPassword(passwordStdin) });
  await withServices(async ({ accounts }) => {
    const user = await accounts.create({ ...input, ...declared }, OPERATOR, 'user.created');
    console.log(`Created ${user.email} with the role ${user.role} and the id ${user.id}`);
  }, 'create');
}

function remove(email: string | undefined, options: Options): Promise<void> {
  return withServices(async (services) => {
    const user = await userWith(services, email ?? options.email);
    const name = printable(user.email);
    if (!options.yes) {
      await confirm(`Delete ${name}, with the role ${printable(user.role)}, for good?`);
    }
    await services.accounts.delete(user, OPERATOR);
    console.log(`Deleted ${name}`);
  });
}

function stateOf(user: User): string {
  if (user.isActive) return 'active';
  return banOf(user) ? 'banned' : 'disabled';
}

function list({ search, role }: Options): Promise<void> {
  const words = search?.split(/\s+/).filter(Boolean);
  const row = (id: string, email: string, role: string, state: string, name: string): string =>
    printable([id.padEnd(24), email.padEnd(32), role.padEnd(10), state.padEnd(8), name].join('  '));
  return withServices(async ({ store }) => {
    await writeLines([row('ID', 'EMAIL', 'ROLE', 'STATE', 'NAME')]);
    for await (const batch of batchesOf((page) => store.users.list({ ...page, words, role }))) {
      await writeLines(
        batch.map((u) => row(u.id, u.email, u.role, stateOf(u), `${u.first_name} ${u.last_name}`)),
      );
    }
  });
}

function change(
  done: string,
  editFor: (options: Options) => AccountEdit | Promise<AccountEdit>,
): (email: string | undefined, options: Options) => Promise<void> {
  return (email, options) =>
    withServices(async (services) => {
      const user = await userWith(services, email ?? options.email);
      await services.accounts.change(user, await editFor(options), OPERATOR);
      console.log(`${done} ${printable(user.email)}`);
    });
}

async function userWith({ accounts }: Services, email: string | undefined): Promise<User> {
  if (!email) throw new SetupError("Give the account's email");
  const found = await accounts.withEmail(email);
  if (found[0] && !found[1]) return found[0];
  if (found.length === 0) throw new SetupError(`No account has the email ${email}`);
  throw new SetupError(
    `Write the email exactly as one of: ${found.map((twin) => printable(twin.email)).join(', ')}`,
  );
}
