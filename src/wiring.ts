import path from 'node:path';
import type { Config } from './config/config';
import { storedSecret } from './config/stored-secret';
import { DeclaredFields } from './dto/declared-fields';
import type { Additions, Feature, RunningFeature } from './feature';
import { Background } from './lib/background';
import { StoreClock } from './lib/clock';
import { createLogger } from './lib/logger';
import type { Basics, Parts, People, SignedIn, SigningIn } from './parts';
import { openStore } from './repositories/open-store';
import { PolicyKeeper, type Declarations } from './services/access/policy-keeper';
import { RoleAdmin } from './services/access/role-admin';
import type { CredentialEvents } from './services/accounts/account-events';
import { AccountWriter } from './services/accounts/account-writer';
import { Accounts } from './services/accounts/accounts';
import { EmailChanges } from './services/accounts/email-changes';
import { Recovery } from './services/accounts/recovery';
import { Securing } from './services/accounts/securing';
import { SelfService } from './services/accounts/self-service';
import { UserAdmin } from './services/accounts/user-admin';
import { AuditLog, type AuditListener } from './services/audit/audit-log';
import { ChangeFeed } from './services/change-feed';
import { Hooks, type HookFunctions } from './services/hooks';
import { Housekeeping } from './services/housekeeping';
import { MailDelivery, type Deliver } from './services/mail/mail-delivery';
import { MailQueue } from './services/mail/mail-queue';
import { Mailer, type SendMail } from './services/mail/mailer';
import { AccessTokens } from './services/sessions/access-tokens';
import { ActingSessions } from './services/sessions/acting-sessions';
import { Activity } from './services/sessions/activity';
import { Authenticator } from './services/sessions/authenticator';
import { LiveSessions } from './services/sessions/live-sessions';
import { Refresher } from './services/sessions/refresher';
import { SessionStarter } from './services/sessions/session-starter';
import { SessionWatcher } from './services/sessions/session-watcher';
import { Sessions, type SessionEndEvents } from './services/sessions/sessions';
import type { TokenKind } from './services/sessions/token-kind';
import { Confirmer } from './services/sign-in/confirmer';
import { PasswordCheck } from './services/sign-in/password-check';
import { PasswordHasher } from './services/sign-in/password-hasher';
import { loadPasswordRules } from './services/sign-in/password-rules';
import type { Completion } from './services/sign-in/proof';
import { SecondFactor, type FactorCheck } from './services/sign-in/second-factor';
import { SignIn } from './services/sign-in/sign-in';
import { SignedNonces } from './services/sign-in/signed-nonces';
import { Throttle } from './services/sign-in/throttle';
import { Tallies, type Measure } from './services/tallies';
import { Tickets } from './services/tickets';
import { Vault } from './services/vault';
import { withBanExpiry } from './repositories/ban-expiry';
import { AccountMail } from './services/accounts/account-mail';
import type { AccountRule } from './services/accounts/account-rules';
import { Bans } from './services/accounts/bans';
import { Finisher } from './services/journal/finisher';
import { Journal } from './services/journal/journal';

/** One running Galleta, without any HTTP. */
export interface Galleta extends Parts {
  features: RunningFeature[];
  close: () => Promise<void>;
}

/** What a host application, a feature or a test brings of its own. */
export interface Overrides
  extends Declarations, Partial<Pick<Basics, 'logger' | 'clock' | 'store'>> {
  /** Those whose settings are in the config. */
  features?: readonly Feature[];
  hasher?: PasswordHasher;
  declared?: DeclaredFields;
  hooks?: HookFunctions;
  sendMail?: SendMail;
  waitUntil?: (work: Promise<unknown>) => void;
}

/** Features start after the core that they use, so the core is given lists that they then fill. */
class Added {
  readonly tokenKinds: TokenKind[] = [];
  readonly checks: FactorCheck[] = [];
  readonly accountRules: AccountRule[] = [];
  readonly sessionEndEvents: SessionEndEvents[] = [];
  readonly sweeps: (() => Promise<void>)[] = [];
  readonly permissions: Record<string, string> = {};
  readonly credentialEvents: CredentialEvents[] = [];
  readonly completions = new Map<string, Completion>();
  readonly deliverers = new Map<string, Deliver>();
  readonly auditListeners: AuditListener[] = [];
  readonly measures: Measure[] = [];

  take(additions: Additions, config: Config): void {
    const { tokenKind, factor, events, completion, mail = {} } = additions;
    if (tokenKind) this.tokenKinds.push(tokenKind);
    if (factor) this.checks.push(factor);
    if (additions.accountRule) this.accountRules.push(additions.accountRule.apply);
    if (additions.sessionEndEvents) this.sessionEndEvents.push(additions.sessionEndEvents);
    if (additions.sweep) this.sweeps.push(additions.sweep);
    if (events) this.credentialEvents.push(events);
    if (completion) this.completions.set(completion.way, completion.complete);
    for (const [purpose, deliver] of Object.entries(mail)) this.deliverers.set(purpose, deliver);
    if (additions.onAudit) this.auditListeners.push(additions.onAudit);
    this.measures.push(...(additions.measures ?? []));
    Object.assign(this.permissions, additions.permissions);
    Object.assign(config, additions.rules);
    Object.assign(config.sessionKinds, additions.sessionKinds);
  }
}

/** The one place where the parts meet. Nothing is global, so two Galletas can share a process. */
export async function wire(config: Config, given: Overrides = {}): Promise<Galleta> {
  const added = new Added();
  const basics = await wireBasics(config, given, added);
  const { logger, store, feed, policy, background, mail } = basics;
  const hooks = new Hooks(given.hooks ?? {}, logger);
  const signedIn = wireSessions(basics, added);
  const signingIn = await wireSigningIn({ ...basics, ...signedIn, hooks }, given, added);
  const people = wirePeople({ ...basics, ...signedIn, ...signingIn, hooks }, given, added);
  const housekeeping = new Housekeeping({
    ...basics,
    ...signedIn,
    bans: people.bans,
    sweeps: added.sweeps,
    auditRetention: config.lifetimes.audit,
  });
  const parts = { ...basics, signedIn, signingIn, people, housekeeping };

  async function close(): Promise<void> {
    housekeeping.stop();
    mail.stop();
    signedIn.watcher.stop();
    await background.close();
    feed.stop();
    await store.close();
  }

  try {
    const features: RunningFeature[] = [];
    for (const feature of given.features ?? []) {
      const { name, look } = feature;
      const additions = await feature.start(parts, config.features[name]);
      added.take(additions, config);
      features.push({ name, look, ...additions });
    }
    await feed.start();
    await policy.declare();
    return { ...parts, features, close };
  } catch (error) {
    await close();
    throw error;
  }
}

async function wireBasics(
  config: Config,
  given: Overrides,
  { deliverers, auditListeners, measures, permissions }: Added,
): Promise<Basics> {
  const logger = given.logger ?? (await createLogger(config));
  const secret =
    config.jwtSecret ?? storedSecret(path.join(config.store.dataDir, 'jwt-secret'), 'JWT_SECRET');
  const storeClock = new StoreClock();
  const clock = given.clock ?? storeClock;
  const store = withBanExpiry(given.store ?? (await openStore(config.store)), clock);
  const feed = new ChangeFeed(store.changes, storeClock, logger);
  const background = new Background(logger, given.waitUntil);
  const tallies = new Tallies(measures);
  const audit = new AuditLog<string>(store, clock, logger, tallies, auditListeners);
  const tickets = new Tickets(store, clock);
  const mailer = new Mailer(config.mail, config.web, logger, given.sendMail);
  const { deliver } = new MailDelivery({
    users: store.users,
    tickets,
    deliverers,
    mailer,
    audit,
    config,
  });
  const mail = new MailQueue({
    jobs: store.mail,
    mailer,
    deliver,
    background,
    clock,
    logger,
    tallies,
  });
  return {
    ...{ config, logger, clock, store, feed, background, tallies, audit, tickets, mailer, mail },
    secrets: [secret, ...config.previousSecrets],
    policy: new PolicyKeeper(store, feed, given, permissions),
    throttle: new Throttle({
      counters: store.counters,
      feed,
      clock,
      tallies,
      isOn: config.rateLimit,
    }),
    vault: new Vault(config),
    finisher: new Finisher({ store, feed, audit, mail, clock, logger }),
  };
}

function wireSessions(basics: Basics, { tokenKinds, sessionEndEvents }: Added): SignedIn {
  const { config, store, clock, secrets } = basics;
  const tokens = new AccessTokens(secrets, config.signingKeys);
  const live = new LiveSessions(store, config, tokenKinds);
  const acting = new ActingSessions(live, clock);
  const journal = new Journal({ ...basics, acting });
  const activity = new Activity(store, clock, config.lifetimes, tokenKinds);
  const authenticator = new Authenticator({ ...basics, live, activity, tokens });
  const watcher = new SessionWatcher({ ...basics, live });
  const sessions = new Sessions({
    ...basics,
    tokens,
    authenticator,
    journal,
    live,
    sessionEndEvents,
  });
  const refresher = new Refresher({ ...basics, sessions, live });
  return { live, acting, journal, authenticator, watcher, sessions, refresher };
}

async function wireSigningIn(
  lower: Basics & SignedIn & { hooks: Hooks },
  given: Overrides,
  { checks, completions }: Added,
): Promise<SigningIn> {
  const { config, store, logger, secrets, throttle, clock } = lower;
  const { cost, queue, isExact } = config.passwords;
  const hasher = given.hasher ?? new PasswordHasher(cost, queue, isExact);
  const secondFactor = new SecondFactor({ ...lower, checks });
  const starter = new SessionStarter(lower);
  return {
    hasher,
    passwordRules: await loadPasswordRules(config.passwords, logger),
    passwords: new PasswordCheck({ ...lower, users: store.users, hasher }),
    nonces: new SignedNonces(secrets, throttle, clock),
    secondFactor,
    signIn: new SignIn({ ...lower, starter, completions, stages: [secondFactor.stage] }),
  };
}

function wirePeople(
  lower: Basics & SignedIn & SigningIn & { hooks: Hooks },
  { declared = new DeclaredFields() }: Overrides,
  { credentialEvents, accountRules }: Added,
): People {
  const { config, store, mail, throttle } = lower;
  const accountMail = new AccountMail(mail, throttle);
  const writer = new AccountWriter({
    ...lower,
    accountMail,
    credentialEvents,
    accountRules,
    rules: config,
  });
  const accounts = new Accounts({ ...lower, writer, declared });
  const confirmer = new Confirmer({ ...lower, accounts });
  const own = { ...lower, writer, accounts, confirmer };
  const emailChanges = new EmailChanges(own);
  const securing = new Securing(own);
  const recovery = new Recovery(own);
  const bans = new Bans(own);
  const selfService = new SelfService({ ...own, emailChanges });
  const userAdmin = new UserAdmin({
    ...own,
    users: store.users,
    securing,
    bans,
    declared,
    selfService,
    recovery,
  });
  return {
    ...{ declared, accounts, writer, confirmer, selfService, emailChanges, securing, recovery },
    bans,
    userAdmin,
    roleAdmin: new RoleAdmin(lower),
  };
}
