import { Option, type Command } from 'commander';
import type { CheckOptions } from './check/target';
import type { InspectOptions } from './inspect-command';

export function addCommands(program: Command): void {
  program
    .command('inspect')
    .description('decode and review a JWT; exits 1 on a serious finding')
    .argument(
      '[token...]',
      'as it was copied, or a file with it; without it, standard input is read',
    )
    .option('--key-file <file>', 'verify the signature with the secret or public key in this file')
    .addOption(new Option('--lang <language>').choices(['en', 'es']).default('en'))
    .action(async (words: string[], options: InspectOptions) =>
      (await import('./inspect-command')).inspect(words, options),
    );
  program
    .command('check')
    .description('review your own running sessions API; exits 1 on a serious finding')
    .argument('<url>', 'on this machine, such as http://localhost:8080')
    .addOption(new Option('--lang <language>').choices(['en', 'es']).default('en'))
    .option('--json', 'print the report for a script')
    .option('--register <path>', 'where to register, if it is not found')
    .option('--login <path>', 'where to log in')
    .option('--current <path>', 'where to ask who is logged in')
    .option('--logout <path>', 'where to log out')
    .option('--users <path>', 'where users are listed')
    .option('--fields <json>', 'more fields for registration, such as {"course":"backend"}')
    // To a script, 1 means a serious finding, which a mistyped flag is not.
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
    .action(async (url: string, options: CheckOptions) => {
      const { runChecks } = await import('./check/run');
      const { printReport } = await import('./check/report');
      printReport(await runChecks(url, options), options);
    });
  program
    .command('demo')
    .description('compare the safe and the unsafe token, on a temporary server')
    .action(async () => (await import('./demo')).demo());
}
