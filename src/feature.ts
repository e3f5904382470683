import type { Command } from 'commander';
import type { RequestHandler } from 'express';
import type { Config } from './config/config';
import type { NameLists } from './config/names';
import type { SettingReader } from './config/reader';
import type { Pages } from './controllers/pages';
import type { Enter, SessionCookies } from './controllers/session-cookies';
import type { Detail } from './dto/output';
import type { AnyError, ErrorKind } from './errors';
import type { Finding } from './lib/findings';
import type { CookieJar } from './middleware/cookie-jar';
import type { GuardWith } from './middleware/guards';
import type { CredentialRules } from './models/credential-kinds';
import type { SessionRules } from './models/session-kinds';
import type { Parts } from './parts';
import type { StoreReader } from './repositories/inspection';
import type { Route } from './routes/route';
import type { CredentialEvents } from './services/accounts/account-events';
import type { Luggage } from './services/accounts/luggage';
import type { Actor, AuditListener } from './services/audit/audit-log';
import type { Deliver } from './services/mail/mail-delivery';
import type { TokenKind } from './services/sessions/token-kind';
import type { Completion, Entrance } from './services/sign-in/proof';
import type { FactorCheck } from './services/sign-in/second-factor';
import type { Measure } from './services/tallies';
import type { Look } from './views/look';
import type { AccountRule } from './services/accounts/account-rules';
import type { SessionEndEvents } from './services/sessions/sessions';
/** All that a feature is. It is no public API: it holds what today's features use. */
export interface Feature<Settings = unknown, Name extends string = string> {
  /** Its folder. */
  name: string;
  settingNames?: NameLists<Name>;
  errors?: Record<string, ErrorKind>;
  auditActions?: string[];
  look?: Look;
  /** Throws `badSetting`. `config` is the core's. */
  readSettings?(read: SettingReader<Name>, config: Config): Settings;
  /** For `galleta doctor`, which does not start the feature. */
  checks?: Check<Settings>[];
  addCommands?(
    program: Command,
    withParts: (work: (parts: Parts, operator: Actor) => Promise<void>) => Promise<void>,
  ): void;
  /** Travels with the accounts, also where the feature is off. */
  loadLuggage?(): Promise<Luggage>;
  /** Runs also where the feature is off, since its stored data may still be there. */
  start(parts: Parts, settings: Settings): Additions | Promise<Additions>;
}

/** What a check of `galleta doctor` may look at. */
export interface Patient {
  config: Config;
  /** Unset where there is none yet, it cannot be reached, or its format is not the present one. */
  store: StoreReader | undefined;
}

/** It changes nothing, here or at another server. */
export interface Check<Settings = unknown> {
  subject: string;
  /** It is skipped while a setting of such a name is bad. */
  needs?: RegExp;
  run(patient: Patient, settings: Settings): Finding[] | Promise<Finding[]>;
}

/** What a running feature hands to the core. */
export interface Additions {
  /** For its templates. Without one, its pages and page parts are left out. */
  view?: Record<string, unknown>;
  rules?: Partial<CredentialRules>;
  /** Code to description. They are stored at the start. */
  permissions?: Record<string, string>;
  sessionKinds?: SessionRules['sessionKinds'];
  tokenKind?: TokenKind;
  factor?: FactorCheck;
  /** Makes what a proof of this way owes, once its sign-in is complete. */
  completion?: { way: string; complete: Completion; errors?: AnyError[] };
  events?: CredentialEvents;
  /** Has a say in every change to an account. `errors` are for one that disables or deletes it. */
  accountRule?: { apply: AccountRule; errors: AnyError[] };
  sessionEndEvents?: SessionEndEvents;
  /** Runs once a minute, before what has expired is deleted. */
  sweep?: () => Promise<void>;
  detail?: Detail;
  /** By the purpose of a job in the mail queue. */
  mail?: Record<string, Deliver>;
  onAudit?: AuditListener;
  /** For the metrics. One that fails or is slow is left out. */
  measures?: Measure[];
  http?: (web: Web) => HttpAdditions;
  /** More members for what `createAuth` gives. `application` is the host's code, as an actor. */
  library?: (lent: { guardWith: GuardWith; application: Actor }) => object;
  /** Runs while Galleta serves, and not for a command. Gives the way to stop. */
  serve?: () => Promise<() => unknown>;
}

/** What the core's HTTP side lends to a feature's controller. */
export interface Web {
  jar: CookieJar;
  cookies: SessionCookies;
  pages: Pages;
  /** Lets someone in, and answers as `/api/sessions/login` does. */
  enter: Enter;
  hasPages: boolean;
  /** False where the host has kept this path for itself. */
  serves: (path: string) => boolean;
}

export interface HttpAdditions {
  routes?: Route[];
  entrances?: Partial<Record<Entrance, Enter>>;
  /** Gets every request under its path. */
  folder?: { path: string; serve: RequestHandler; close: () => Promise<void> };
}

export type RunningFeature = Pick<Feature, 'name' | 'look'> & Additions;

/** Starts what the features run beside the routes. Gives the way to stop it all. */
export async function serveFeatures(features: RunningFeature[]): Promise<() => Promise<void>> {
  const stops = await Promise.all(features.flatMap(({ serve }) => serve?.() ?? []));
  return async () => {
    for (const stop of stops) await stop();
  };
}
