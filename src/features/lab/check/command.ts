import { exitCodeOf, linesOf, reportOf } from './report';
import { runChecks } from './run';
import type { CheckOptions } from './target';

export async function check(url: string, options: CheckOptions): Promise<void> {
  const report = reportOf(await runChecks(url, options), options.lang);
  if (options.json) console.log(JSON.stringify(report, undefined, 2));
  else {
    if (report.requests > 0) console.log(linesOf(report, options.lang).join('\n'));
    if (report.error) console.error(`galleta: ${report.error.join('\n    ')}`);
  }
  process.exitCode = exitCodeOf(report);
}
