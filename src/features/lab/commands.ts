import type { Command } from 'commander';
import { Option } from 'commander';
import type { InspectOptions } from './inspect-command';

export function addLabCommands(program: Command): void {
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
    .command('demo')
    .description('compare the safe and the unsafe token, on a temporary server')
    .action(async () => (await import('./demo')).demo());
}
