import path from 'node:path';
import type { Config } from './config/config';
import { storedSecret } from './config/stored-secret';
import { DeclaredFields } from './dto/declared-fields';
import { keyTokens } from './features/api-keys/key-tokens';
import { Background } from './lib/background';
import { StoreClock, type Clock } from './lib/clock';
import { createLogger, type Logger } from './lib/logger';
import { openStore } from './repositories/open-store';
import type { Store } from './repositories/store';
import { PolicyKeeper, type Declarations } from './services/access/policy-keeper';
import { RoleAdmin } from './services/access/role-admin';
import { AccountWriter } from './services/accounts/account-writer';
import { Accounts } from './services/accounts/accounts';
import { ApiKeys } from './services/accounts/api-keys';
import { EmailChanges } from './services/accounts/email-changes';
import { Identities } from './services/accounts/identities';
import { LastAdminGuard } from './services/accounts/last-admin';
import { Notices } from './services/accounts/notices';
import { Passkeys } from './services/accounts/passkeys';
import { Recovery } from './services/accounts/recovery';
import { Securing } from './services/accounts/securing';
import { SelfService } from './services/accounts/self-service';
import { TotpEnrolment } from './services/accounts/totp-enrolment';
import { UserAdmin } from './services/accounts/user-admin';
import { AuditLog } from './services/audit/audit-log';
import { ChangeFeed } from './services/change-feed';
import { Hooks, type HookFunctions } from './services/hooks';
import { Housekeeping } from './services/housekeeping';
import { MailDelivery } from './services/mail/mail-delivery';
import { MailQueue } from './services/mail/mail-queue';
import { Mailer, type SendMail } from './services/mail/mailer';
import { Tallies } from './services/metrics/tallies';
import { AccessTokens } from './services/sessions/access-tokens';
import { ActingSessions } from './services/sessions/acting-sessions';
import { Activity } from './services/sessions/activity';
import { Authenticator } from './services/sessions/authenticator';
import { LiveSessions } from './services/sessions/live-sessions';
import { Refresher } from './services/sessions/refresher';
import { SessionStarter } from './services/sessions/session-starter';
import { SessionWatcher } from './services/sessions/session-watcher';
import { Sessions } from './services/sessions/sessions';
import { Confirmer } from './services/sign-in/confirmer';
import { EmailCheck } from './services/sign-in/email-check';
import { EmailCodes } from './services/sign-in/email-codes';
import { PasskeyCheck } from './services/sign-in/passkey-check';
import { PasswordCheck } from './services/sign-in/password-check';
import { PasswordHasher } from './services/sign-in/password-hasher';
import { loadPasswordRules, type PasswordRules } from './services/sign-in/password-rules';
import { ProviderFlow } from './services/sign-in/providers/provider-flow';
import { SecondFactor } from './services/sign-in/second-factor';
import { SignIn } from './services/sign-in/sign-in';
import { SignedNonces } from './services/sign-in/signed-nonces';
import { Throttle } from './services/sign-in/throttle';
import { Vault } from './services/sign-in/vault';
import { Tickets } from './services/tickets';

/** One running Galleta, without any HTTP. */
export interface Parts {
  config: Config;
  logger: Logger;
  clock: Clock;
  store: Store;
  secrets: [string, ...string[]];
  declared: DeclaredFields;
  feed: ChangeFeed;
  background: Background;
  audit: AuditLog;
  tallies: Tallies;
  policy: PolicyKeeper;
  mail: MailQueue;
  authenticator: Authenticator;
  watcher: SessionWatcher;
  sessions: Sessions;
  refresher: Refresher;
  hasher: PasswordHasher;
  passwordRules: PasswordRules;
  passwords: PasswordCheck;
  vault: Vault;
  secondFactor: SecondFactor;
  passkeyCheck: PasskeyCheck;
  flow: ProviderFlow;
  emailCheck: EmailCheck;
  signIn: SignIn;
  accounts: Accounts;
  selfService: SelfService;
  writer: AccountWriter;
  live: LiveSessions;
  emailChanges: EmailChanges;
  securing: Securing;
  totp: TotpEnrolment;
  passkeys: Passkeys;
  identities: Identities;
  apiKeys: ApiKeys;
  recovery: Recovery;
  userAdmin: UserAdmin;
  roleAdmin: RoleAdmin;
  housekeeping: Housekeeping;
  close: () => Promise<void>;
}

/** What a host application, the lab or a test brings of its own. */
export interface Overrides
  extends Declarations, Partial<Pick<Parts, 'logger' | 'clock' | 'store' | 'hasher' | 'declared'>> {
  hooks?: HookFunctions;
  sendMail?: SendMail;
  waitUntil?: (work: Promise<unknown>) => void;
}

/** The one place where the parts meet. Nothing is global, so two Galletas can share a process. */
export async function wire(config: Config, given: Overrides = {}): Promise<Parts> {
  const { lifetimes } = config;
  const { cost, queue, isExact } = config.passwords;
  const logger = given.logger ?? (await createLogger(config));
  const secret =
    config.jwtSecret ?? storedSecret(path.join(config.store.dataDir, 'jwt-secret'), 'JWT_SECRET');
  const secrets: Parts['secrets'] = [secret, ...config.previousSecrets];
  const passwordRules = await loadPasswordRules(config.passwords, logger);
  const hasher = given.hasher ?? new PasswordHasher(cost, queue, isExact);
  const declared = given.declared ?? new DeclaredFields();
  const storeClock = new StoreClock();
  const clock = given.clock ?? storeClock;
  const store = given.store ?? (await openStore(config.store));
  const { users, counters } = store;

  const feed = new ChangeFeed(store.changes, storeClock, logger);
  const background = new Background(logger, given.waitUntil);
  const hooks = new Hooks(given.hooks ?? {}, logger);
  const tallies = new Tallies();
  const audit = new AuditLog(store, clock, logger, tallies);
  const policy = new PolicyKeeper(store, feed, given);
  const throttle = new Throttle({ counters, feed, clock, isOn: config.rateLimit });
  const tickets = new Tickets(store, clock);

  // Mail
  const mailer = new Mailer(config.mail, logger, given.sendMail);
  const emailCodes = new EmailCodes(tickets, secrets);
  const { deliver } = new MailDelivery({ users, tickets, emailCodes, mailer, audit, config });
  const mail = new MailQueue({ jobs: store.mail, mailer, deliver, background, clock, logger });
  const notices = new Notices(mail, throttle, logger);

  // Sessions
  const tokens = new AccessTokens(secrets, config.signingKeys);
  const tokenKinds = [keyTokens(users)];
  const live = new LiveSessions(store, config, tokenKinds);
  const acting = new ActingSessions(store, live, clock);
  const activity = new Activity(store, clock, lifetimes, tokenKinds);
  const authenticator = new Authenticator({ live, activity, tokens, feed, clock, config });
  const watcher = new SessionWatcher({ live, feed, policy, clock, logger });
  const sessions = new Sessions({
    store,
    tokens,
    authenticator,
    acting,
    feed,
    audit,
    clock,
    config,
  });
  const refresher = new Refresher({ store, sessions, audit, clock, config });

  // Signing in
  const vault = new Vault(config);
  const nonces = new SignedNonces(secrets, throttle, clock);
  const passwords = new PasswordCheck({ users, hasher, throttle, audit, config, logger });
  const secondFactor = new SecondFactor({ users, tickets, vault, throttle, audit, clock, config });
  const passkeyCheck = new PasskeyCheck({ users, nonces, audit, clock, config });
  const flow = new ProviderFlow(config.providers, nonces);

  // Accounts
  const lastAdmin = new LastAdminGuard(store, clock);
  const writer = new AccountWriter({
    store,
    acting,
    lastAdmin,
    feed,
    audit,
    notices,
    rules: config,
  });
  const accounts = new Accounts({
    store,
    writer,
    acting,
    hasher,
    passwordRules,
    policy,
    audit,
    declared,
    hooks,
    clock,
  });
  const confirmer = new Confirmer({ accounts, passwords, secondFactor, clock, config });
  const emailChanges = new EmailChanges({ accounts, writer, confirmer, throttle, mail });
  const securing = new Securing({ accounts, writer, confirmer, sessions, mail });
  const selfService = new SelfService({
    emailChanges,
    accounts,
    confirmer,
    mail,
    throttle,
    config,
  });
  const totp = new TotpEnrolment({
    accounts,
    confirmer,
    secondFactor,
    sessions,
    vault,
    throttle,
    clock,
    config,
  });
  const passkeys = new Passkeys({ accounts, confirmer, passkeyCheck, sessions, clock, config });
  const identities = new Identities({
    writer,
    users,
    accounts,
    selfService,
    confirmer,
    live,
    clock,
    config,
  });
  const emailCheck = new EmailCheck({
    users,
    writer,
    passwords,
    tickets,
    emailCodes,
    throttle,
    audit,
  });
  const starter = new SessionStarter({ store, sessions, clock, lifetimes });
  const completions = { email: emailCheck.complete, provider: identities.complete };
  const signIn = new SignIn({ starter, secondFactor, completions, hooks, audit, tallies, config });
  const apiKeys = new ApiKeys({ accounts, confirmer, policy, clock });
  const recovery = new Recovery({
    accounts,
    tickets,
    writer,
    passwords,
    sessions,
    throttle,
    mail,
    audit,
    config,
  });
  const userAdmin = new UserAdmin({
    securing,
    users,
    accounts,
    selfService,
    recovery,
    sessions,
    policy,
    config,
  });
  const roleAdmin = new RoleAdmin({ store, policy, feed, audit });

  const housekeeping = new Housekeeping({
    store,
    authenticator,
    policy,
    audit,
    clock,
    auditRetention: lifetimes.audit,
    logger,
  });

  async function close(): Promise<void> {
    housekeeping.stop();
    mail.stop();
    watcher.stop();
    await background.close();
    feed.stop();
    await store.close();
  }

  try {
    await feed.start();
    await policy.declare();
  } catch (error) {
    await close();
    throw error;
  }
  return {
    ...{ config, logger, clock, store, secrets, declared, feed, background, audit, policy, mail },
    ...{ authenticator, watcher, sessions, refresher },
    ...{
      hasher,
      passwordRules,
      passwords,
      vault,
      secondFactor,
      passkeyCheck,
      flow,
      emailCheck,
      signIn,
    },
    ...{
      accounts,
      selfService,
      totp,
      passkeys,
      identities,
      apiKeys,
      recovery,
      userAdmin,
      roleAdmin,
    },
    live,
    writer,
    emailChanges,
    securing,
    housekeeping,
    tallies,
    close,
  };
}
