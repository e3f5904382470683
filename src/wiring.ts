import type { Config } from './config/config';
import { storedSecret } from './config/stored-secret';
import { DeclaredFields } from './dto/declared-fields';
import { Background } from './lib/background';
import { StoreClock, type Clock } from './lib/clock';
import { createLogger, type Logger } from './lib/logger';
import { openStore } from './repositories/open-store';
import type { Store } from './repositories/store';
import { PolicyKeeper, type Declarations } from './services/access/policy-keeper';
import { RoleAdmin } from './services/access/role-admin';
import { Accounts } from './services/accounts/accounts';
import { Recovery } from './services/accounts/recovery';
import { SelfService } from './services/accounts/self-service';
import { UserAdmin } from './services/accounts/user-admin';
import { AuditLog } from './services/audit/audit-log';
import { ChangeFeed } from './services/change-feed';
import { Hooks, type HookFunctions } from './services/hooks';
import { Housekeeping } from './services/housekeeping';
import { MailDelivery } from './services/mail/mail-delivery';
import { MailLinks } from './services/mail/mail-links';
import { MailQueue } from './services/mail/mail-queue';
import { Mailer, type SendMail } from './services/mail/mailer';
import { AccessTokens } from './services/sessions/access-tokens';
import { Authenticator } from './services/sessions/authenticator';
import { LiveSessions } from './services/sessions/live-sessions';
import { Refresher } from './services/sessions/refresher';
import { SessionStarter } from './services/sessions/session-starter';
import { SessionWatcher } from './services/sessions/session-watcher';
import { Sessions } from './services/sessions/sessions';
import { PasswordCheck } from './services/sign-in/password-check';
import { PasswordHasher } from './services/sign-in/password-hasher';
import { loadPasswordRules, type PasswordRules } from './services/sign-in/password-rules';
import { SignIn } from './services/sign-in/sign-in';
import { Throttle } from './services/sign-in/throttle';

/** One running Galleta, without any HTTP. */
export interface Parts {
  config: Config;
  logger: Logger;
  clock: Clock;
  store: Store;
  secrets: [string, ...string[]];
  feed: ChangeFeed;
  hasher: PasswordHasher;
  passwordRules: PasswordRules;
  audit: AuditLog;
  policy: PolicyKeeper;
  authenticator: Authenticator;
  watcher: SessionWatcher;
  declared: DeclaredFields;
  passwords: PasswordCheck;
  signIn: SignIn;
  background: Background;
  mailer: Mailer;
  mail: MailQueue;
  sessions: Sessions;
  refresher: Refresher;
  accounts: Accounts;
  selfService: SelfService;
  userAdmin: UserAdmin;
  roleAdmin: RoleAdmin;
  recovery: Recovery;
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
  const logger = given.logger ?? (await createLogger(config));
  const secret = config.jwtSecret ?? storedSecret(config.store.dataDir);
  const secrets: Parts['secrets'] = [secret, ...config.previousSecrets];
  const passwordRules = await loadPasswordRules(config.passwords);
  const hasher = given.hasher ?? new PasswordHasher(config.passwords.cost, config.passwords.queue);
  const storeClock = new StoreClock();
  const clock = given.clock ?? storeClock;
  const store = given.store ?? (await openStore(config.store));

  const feed = new ChangeFeed(store.changes, storeClock, logger);
  const background = new Background(logger, given.waitUntil);
  const hooks = new Hooks(given.hooks ?? {}, logger);
  const declared = given.declared ?? new DeclaredFields();
  const audit = new AuditLog(store, clock, logger);
  const policy = new PolicyKeeper(store, feed, given);
  const { users, counters } = store;

  const tokens = new AccessTokens(secrets, clock, config.sessionCacheSize);
  const live = new LiveSessions(store, config);
  const watcher = new SessionWatcher({ live, feed, clock, logger });
  const authenticator = new Authenticator({ live, tokens, feed, clock, config });
  const sessions = new Sessions({ store, tokens, feed, audit, clock, lifetimes });
  const refresher = new Refresher({ store, sessions, audit, clock, config });

  const throttle = new Throttle({ counters, feed, clock, isOn: config.rateLimit });
  const passwords = new PasswordCheck({ users, hasher, throttle, audit, config, logger });
  const starter = new SessionStarter({ store, sessions, clock, lifetimes });
  const signIn = new SignIn({ starter, hooks, audit, config });

  const mailer = new Mailer(config.mail, logger, given.sendMail);
  const links = new MailLinks({ store, clock });
  const { deliver } = new MailDelivery({ users, links, mailer, audit, config });
  const mail = new MailQueue({ jobs: store.mail, mailer, deliver, background, clock, logger });

  const accounts = new Accounts({
    store,
    hasher,
    passwordRules,
    policy,
    feed,
    audit,
    declared,
    hooks,
    clock,
  });
  const selfService = new SelfService({
    accounts,
    passwords,
    mail,
    throttle,
    passwordRules,
    config,
  });
  const userAdmin = new UserAdmin({ users, accounts, selfService, sessions, policy });
  const roleAdmin = new RoleAdmin({ store, policy, feed, audit });
  const recovery = new Recovery({ accounts, links, throttle, mail });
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
    config,
    logger,
    clock,
    store,
    secrets,
    feed,
    hasher,
    audit,
    policy,
    housekeeping,
    close,
    passwordRules,
    authenticator,
    watcher,
    declared,
    background,
    mailer,
    mail,
    passwords,
    signIn,
    sessions,
    refresher,
    accounts,
    selfService,
    userAdmin,
    roleAdmin,
    recovery,
  };
}
