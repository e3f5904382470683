import type { Config } from '../../config/config';
import { causeOf } from '../../errors';
import type { Check, Feature } from '../../feature';
import { FEATURES } from '../../features';
import { SECOND } from '../../lib/clock';
import { waitAtMost, withDeadline } from '../../lib/deadline';
import { broken, skipped, type Finding } from '../../lib/findings';
import { printable, writeLines } from '../../lib/output';
import type { Inspection } from '../../repositories/inspection';
import { inspectStore } from '../../repositories/open-store';
import { addressCheck } from './address';
import { mailCheck } from './mail';
import { rolesCheck } from './roles';
import { secretsCheck } from './secrets';
import { examineSettings, type Settings } from './settings';

type Section = [subject: string, findings: Finding[]];

/** In seconds, for the store and then for the other checks, which run side by side. */
const PATIENCE = 15;

const inTime = <Result>(work: Promise<Result>): Promise<Result> =>
  withDeadline(work, PATIENCE * SECOND, () => {
    throw new Error(
      `There was no answer within ${PATIENCE} s. Check the address, and any firewall on the way`,
    );
  });

function waitingFor(needs: RegExp | undefined, refused: string[]): Finding | undefined {
  const name = refused.find((each) => needs?.test(each));
  return name === undefined ? undefined : skipped(`Mend ${name} first`);
}

async function examineStore({ store }: Config, refused: string[]): Promise<Inspection> {
  const waiting = waitingFor(/^MONGO/, refused);
  if (waiting) return { store: [waiting], indexes: [] };
  return inTime(inspectStore(store)).catch((error: unknown) => ({
    store: [broken(causeOf(error))],
    indexes: [],
  }));
}

async function examine(config: Config, { refused, file }: Settings): Promise<Section[]> {
  const { store, indexes, reader, close } = await examineStore(config, refused);
  async function run(check: Check, settings?: unknown): Promise<Section> {
    const waiting = waitingFor(check.needs, refused);
    if (waiting) return [check.subject, [waiting]];
    try {
      return [
        check.subject,
        await inTime(Promise.resolve(check.run({ config, store: reader }, settings))),
      ];
    } catch (error) {
      return [check.subject, [broken(causeOf(error))]];
    }
  }
  const { roles = {}, sendMail } = file?.options ?? {};
  const core = [
    rolesCheck(Object.keys(roles)),
    secretsCheck,
    addressCheck,
    mailCheck(Boolean(sendMail)),
  ];
  const features: readonly Feature[] = FEATURES;
  const sections = await Promise.all([
    ...core.map((check) => run(check)),
    ...features.flatMap(
      (feature) =>
        feature.loadCheck?.().then(({ check }) => run(check, config.features[feature.name])) ?? [],
    ),
  ]);
  await waitAtMost(Promise.resolve(close?.()), SECOND);
  return [['Store', store], ['Indexes', indexes], ...sections];
}

/** It never starts Galleta, since a start creates, migrates and declares. */
export async function doctor(): Promise<void> {
  const settings = await examineSettings();
  const sections: Section[] = [
    ['Settings', settings.findings],
    ...(settings.config
      ? await examine(settings.config, settings)
      : [['Others', [skipped('Mend the settings first')]] satisfies Section]),
  ];
  const lines = sections.flatMap(([subject, findings]) =>
    findings.map(({ level, text }) =>
      printable(`${level.padEnd(8)} ${subject}: ${text.replace(/\s+/g, ' ')}`),
    ),
  );
  const count = (wanted: Finding['level']): number =>
    sections.flatMap(([, findings]) => findings).filter(({ level }) => level === wanted).length;
  if (count('broken') > 0) process.exitCode = 1;
  await writeLines([
    ...lines,
    '',
    `Broken: ${count('broken')}. Warnings: ${count('warning')}. Nothing was changed.`,
  ]);
}
