import path from 'node:path';
import type { Config } from './config/config';
import { storedSecret } from './config/stored-secret';
import { DeclaredFields } from './dto/declared-fields';
import { Background } from './lib/background';
import { StoreClock, type Clock } from './lib/clock';
import { createLogger, type Logger } from './lib/logger';
import { withBanExpiry } from './repositories/ban-expiry';
import { openStore } from './repositories/open-store';
import type { Store } from './repositories/store';
import { PolicyCache, type Declarations } from './services/access/policy-cache';
import { RoleAdmin } from './services/access/role-admin';
import { AccountWriter } from './services/accounts/account-writer';
import { Accounts } from './services/accounts/accounts';
import { Bans } from './services/accounts/bans';
import { EmailChanges } from './services/accounts/email-changes';
import { Recovery } from './services/accounts/recovery';
import { Securing } from './services/accounts/securing';
import { SelfService } from './services/accounts/self-service';
import { UserAdmin } from './services/accounts/user-admin';
import { AuditLog } from './services/audit/audit-log';
import { ChangeFeed } from './services/change-feed';
import { Hooks, type HookFunctions } from './services/hooks';
import { Housekeeping } from './services/housekeeping';
import { Finisher } from './services/journal/finisher';
import { Journal } from './services/journal/journal';
import { MailDelivery } from './services/mail/mail-delivery';
import { MailQueue } from './services/mail/mail-queue';
import { Mailer, type SendMail } from './services/mail/mailer';
import { Metrics } from './services/metrics';
import { OneTimeTokens } from './services/one-time-tokens';
import { Authenticator } from './services/sessions/authenticator';
import { LiveSessions } from './services/sessions/live-sessions';
import { Refresher } from './services/sessions/refresher';
import { SessionStarter } from './services/sessions/session-starter';
import { SessionTokens } from './services/sessions/session-tokens';
import { SessionWatcher } from './services/sessions/session-watcher';
import { Sessions } from './services/sessions/sessions';
import { LoginAttempts } from './services/sign-in/login-attempts';
import { PasswordCheck } from './services/sign-in/password-check';
import { PasswordHasher } from './services/sign-in/password-hasher';
import { Reauthentication } from './services/sign-in/reauthentication';
import { SecondFactor } from './services/sign-in/second-factor';
import { SignIn } from './services/sign-in/sign-in';
import { Throttle } from './services/sign-in/throttle';

/** The core's services, without any HTTP. */
export interface Services {
  config: Config;
  logger: Logger;
  clock: Clock;
  store: Store;
  secrets: [string, ...string[]];
  feed: ChangeFeed;
  background: Background;
  metrics: Metrics;
  audit: AuditLog;
  policy: PolicyCache;
  throttle: Throttle;
  oneTimeTokens: OneTimeTokens;
  mailer: Mailer;
  mailDelivery: MailDelivery;
  mail: MailQueue;
  finisher: Finisher;
  journal: Journal;

  tokens: SessionTokens;
  liveSessions: LiveSessions;
  authenticator: Authenticator;
  watcher: SessionWatcher;
  sessions: Sessions;
  refresher: Refresher;

  hasher: PasswordHasher;
  loginAttempts: LoginAttempts;
  passwords: PasswordCheck;
  secondFactor: SecondFactor;
  signIn: SignIn;
  reauthentication: Reauthentication;

  hooks: Hooks;
  declared: DeclaredFields;
  /** The options `orgRoles` and `orgFields`. */
  orgOptions: OrgOptions;
  writer: AccountWriter;
  accounts: Accounts;
  selfService: SelfService;
  emailChanges: EmailChanges;
  recovery: Recovery;
  securing: Securing;
  bans: Bans;
  userAdmin: UserAdmin;
  roleAdmin: RoleAdmin;
  housekeeping: Housekeeping;
}

export interface OrgOptions {
  /** The permissions of each role, by its name. */
  roles: Record<string, readonly string[]>;
  fields: DeclaredFields;
}

/** What a host application, a feature or a test brings of its own. */
export interface Overrides
  extends
    Declarations,
    Partial<Pick<Services, 'logger' | 'clock' | 'store' | 'hasher' | 'declared' | 'orgOptions'>> {
  hooks?: HookFunctions;
  sendMail?: SendMail;
  waitUntil?: (work: Promise<unknown>) => void;
}

/**
 * Opens the store, and builds the services from the bottom up. Each names what it uses in its own
 * `Dependencies`. Nothing is global, so two Galletas can share a process.
 */
export async function createServices(config: Config, given: Overrides): Promise<Services> {
  const logger = given.logger ?? (await createLogger(config));
  const secret =
    config.jwtSecret ?? storedSecret(path.join(config.store.dataDir, 'jwt-secret'), 'JWT_SECRET');
  const secrets: Services['secrets'] = [secret, ...config.previousSecrets];
  const storeClock = new StoreClock();
  const clock = given.clock ?? storeClock;
  const store = withBanExpiry(given.store ?? (await openStore(config.store)), clock);
  const feed = new ChangeFeed(store.changes, storeClock, logger);
  const background = new Background(logger, given.waitUntil);
  const hooks = new Hooks(given.hooks ?? {}, logger);
  const metrics = new Metrics();
  const audit = new AuditLog({ store, clock, logger, metrics });
  const policy = new PolicyCache(store, feed, given, config);
  const throttle = new Throttle({ store, feed, clock, metrics, config });
  const oneTimeTokens = new OneTimeTokens(store, clock);
  const common = {
    config,
    logger,
    secrets,
    clock,
    store,
    feed,
    background,
    hooks,
    metrics,
    audit,
    policy,
    throttle,
    oneTimeTokens,
  };

  const mailer = new Mailer(config.mail, config.web, logger, given.sendMail);
  const mailDelivery = new MailDelivery({ ...common, mailer });
  const mail = new MailQueue({ ...common, mailer, mailDelivery });
  const liveSessions = new LiveSessions(common);
  const finisher = new Finisher({ ...common, mail });
  const journal = new Journal({ ...common, liveSessions, finisher });
  const tokens = new SessionTokens(secrets, config);
  const authenticator = new Authenticator({ ...common, liveSessions, tokens });
  const sessions = new Sessions({ ...common, liveSessions, authenticator, journal });
  const withSessions = {
    ...common,
    mail,
    liveSessions,
    finisher,
    journal,
    tokens,
    authenticator,
    sessions,
  };

  const hasher = given.hasher ?? new PasswordHasher(config.passwords);
  const loginAttempts = new LoginAttempts(common);
  const passwords = new PasswordCheck({ ...common, loginAttempts, hasher });
  const secondFactor = new SecondFactor(common);
  const signIn = new SignIn({ ...common, secondFactor, starter: new SessionStarter(withSessions) });

  const declared = given.declared ?? new DeclaredFields();
  const writer = new AccountWriter(withSessions);
  const accounts = new Accounts({ ...common, writer, declared, hasher });
  const reauthentication = new Reauthentication({
    ...withSessions,
    accounts,
    passwords,
    secondFactor,
  });
  const withAccounts = { ...withSessions, passwords, declared, writer, accounts, reauthentication };
  const emailChanges = new EmailChanges(withAccounts);
  const selfService = new SelfService({ ...withAccounts, emailChanges });
  const recovery = new Recovery(withAccounts);
  const securing = new Securing(withAccounts);
  const bans = new Bans(withAccounts);

  return {
    ...withAccounts,
    orgOptions: given.orgOptions ?? { roles: {}, fields: new DeclaredFields() },
    mailer,
    mailDelivery,
    hasher,
    loginAttempts,
    secondFactor,
    signIn,
    emailChanges,
    selfService,
    recovery,
    securing,
    bans,
    watcher: new SessionWatcher(withSessions),
    refresher: new Refresher(withSessions),
    userAdmin: new UserAdmin({ ...withAccounts, selfService, recovery, securing, bans }),
    roleAdmin: new RoleAdmin(withSessions),
    housekeeping: new Housekeeping({ ...withSessions, bans }),
  };
}
