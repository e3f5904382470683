import type { Language } from '../../../models/records';
import { inspectEn } from '../texts/inspect-en';
import { inspectEs } from '../texts/inspect-es';
import { Evidence, sanitize } from './evidence';
import type { Level, Name } from './results';
import type { Run } from './run';
import type { CheckOptions } from './target';
import { checkEn } from './texts/en';
import { checkEs } from './texts/es';

const TEXTS = {
  en: { ...inspectEn, ...checkEn, rules: { ...inspectEn.rules, ...checkEn.rules } },
  es: { ...inspectEs, ...checkEs, rules: { ...inspectEs.rules, ...checkEs.rules } },
};
const WORST_FIRST: Level[] = ['serious', 'warning', 'note'];

/** What `--json` prints. */
export interface Report {
  findings: {
    name: Name;
    level: Level;
    message: string;
    proof: string[];
    why: string;
    mend: string;
  }[];
  passed: Name[];
  skipped: { name: Name; reason: string }[];
  accounts: string[];
  requests: number;
  /** Why it ended early, then the requests that show it. */
  error?: string[];
}

const filled = (text: string, what: string): string => text.replace('{what}', () => sanitize(what));

export function reportOf(
  { outcomes, stop, createdEmails, requests }: Run,
  language: Language,
): Report {
  const texts = TEXTS[language];
  const evidence = new Evidence(texts.evidence, createdEmails);
  const report: Report = {
    findings: [],
    passed: [],
    skipped: [],
    accounts: createdEmails.map((email) => email || texts.emptyAccount),
    requests,
  };
  for (const outcome of outcomes) {
    const { name } = outcome;
    if ('passed' in outcome) report.passed.push(name);
    else if ('skipped' in outcome) {
      report.skipped.push({ name, reason: texts.reasons[outcome.skipped] });
    } else {
      const { title, why, mend } = texts.rules[name];
      const proof = outcome.proof.flatMap((exchange) => evidence.linesOf(exchange));
      report.findings.push({
        name,
        level: outcome.level,
        message: filled(title, outcome.what),
        proof,
        why,
        mend,
      });
    }
  }
  report.findings.sort(
    (one, other) => WORST_FIRST.indexOf(one.level) - WORST_FIRST.indexOf(other.level),
  );
  if (stop) {
    report.error = [
      filled(texts.reasons[stop.reason], stop.what),
      ...stop.proof.flatMap((exchange) => evidence.linesOf(exchange)),
    ];
  }
  return report;
}

function linesOf(report: Report, language: Language): string[] {
  const texts = TEXTS[language];
  const { findings, passed, skipped, accounts, error } = report;
  const indented = (lines: string[]): string[] => lines.map((line) => `    ${line}`);
  const namesFor = (reason: string): string =>
    skipped.flatMap((each) => (each.reason === reason ? each.name : [])).join(', ');
  return [
    ...findings.flatMap(({ name, level, message, proof, why, mend }) => [
      `${texts[level].toUpperCase()} [${name}] ${message}`,
      ...indented(proof),
      `  ${why}`,
      `  ${texts.mend}`,
      ...indented(mend.split('\n')),
      '',
    ]),
    ...(passed.length > 0 ? [`${texts.passed} ${passed.join(', ')}`] : []),
    ...[...new Set(skipped.map(({ reason }) => reason))].flatMap((reason) => [
      `${texts.skipped} ${namesFor(reason)}`,
      `  ${reason}`,
    ]),
    ...(accounts.length > 0 ? ['', texts.accounts, ...indented(accounts)] : []),
    '',
    texts.summary
      .replace('{findings}', String(findings.length))
      .replace('{passed}', String(passed.length))
      .replace('{skipped}', String(skipped.length))
      .replace('{requests}', String(report.requests)),
    ...(findings.length === 0 && !error ? [texts.clean] : []),
  ];
}

/** As `inspect`: 1 on a serious finding, and 2 if it could not be judged. */
const exitCodeOf = ({ findings, error }: Report): number =>
  findings.some(({ level }) => level === 'serious') ? 1 : error ? 2 : 0;

export function printReport(run: Run, { lang, json }: CheckOptions): void {
  const report = reportOf(run, lang);
  if (json) console.log(JSON.stringify(report, undefined, 2));
  else {
    if (report.requests > 0) console.log(linesOf(report, lang).join('\n'));
    if (report.error) console.error(`galleta: ${report.error.join('\n    ')}`);
  }
  process.exitCode = exitCodeOf(report);
}
