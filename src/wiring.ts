import type { Config } from './config/config';
import { storedSecret } from './config/stored-secret';
import { StoreClock, type Clock } from './lib/clock';
import { createLogger, type Logger } from './lib/logger';
import { openStore } from './repositories/open-store';
import type { Store } from './repositories/store';
import { AccessTokens } from './services/sessions/access-tokens';
import { Accounts } from './services/accounts/accounts';
import { AuditLog } from './services/audit/audit-log';
import { Authenticator } from './services/sessions/authenticator';
import { Background } from './lib/background';
import { ChangeFeed } from './services/change-feed';
import { Housekeeping } from './services/housekeeping';
import { MailLinks } from './services/mail/mail-links';
import { Mailer } from './services/mail/mailer';
import { PasswordHasher } from './services/sign-in/password-hasher';
import { loadPasswordRules, type PasswordRules } from './services/sign-in/password-rules';
import { PolicyKeeper, type Declarations } from './services/access/policy-keeper';
import { Recovery } from './services/accounts/recovery';
import { Refresher } from './services/sessions/refresher';
import { RoleAdmin } from './services/access/role-admin';
import { SelfService } from './services/accounts/self-service';
import { Sessions } from './services/sessions/sessions';
import { SignIn } from './services/sign-in/sign-in';
import { Throttle } from './services/sign-in/throttle';
import { UserAdmin } from './services/accounts/user-admin';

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
  signIn: SignIn;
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

export type Overrides = Declarations &
  Partial<Pick<Parts, 'logger' | 'clock' | 'store' | 'hasher'>>;

/** The one place where the parts meet. Nothing is global, so two Galletas can share a process. */
export async function wire(config: Config, given: Overrides = {}): Promise<Parts> {
  const { lifetimes, passwords } = config;
  const logger = given.logger ?? (await createLogger(config));
  const secret = config.jwtSecret ?? storedSecret(config.store.dataDir);
  const secrets: Parts['secrets'] = [secret, ...config.previousSecrets];
  const passwordRules = await loadPasswordRules(passwords);
  const hasher = given.hasher ?? new PasswordHasher(passwords.cost, passwords.queue);
  const storeClock = new StoreClock();
  const clock = given.clock ?? storeClock;
  const store = given.store ?? (await openStore(config.store));

  const feed = new ChangeFeed(store.changes, storeClock, logger);
  const background = new Background(logger);
  const audit = new AuditLog(store, clock, logger);
  const policy = new PolicyKeeper(store, feed, given);
  const throttle = new Throttle(store.counters, feed, clock, config.rateLimit);
  const tokens = new AccessTokens(secrets, clock, config.sessionCacheSize);
  const authenticator = new Authenticator(store, tokens, feed, clock, config);
  const signIn = new SignIn(store.users, hasher, throttle, audit, config, logger);
  const sessions = new Sessions(store, tokens, feed, audit, clock, lifetimes);
  const refresher = new Refresher(store, sessions, audit, clock, config);
  const accounts = new Accounts(store, hasher, passwordRules, policy, feed, audit, clock);
  const links = new MailLinks(store, new Mailer(config.mail, logger), background, clock, config);
  const selfService = new SelfService(accounts, signIn, links);
  const userAdmin = new UserAdmin(store.users, accounts, selfService, sessions, policy);
  const roleAdmin = new RoleAdmin(store, policy, feed, audit);
  const recovery = new Recovery(store.users, accounts, links, throttle, background, audit);
  const housekeeping = new Housekeeping(
    store,
    authenticator,
    policy,
    audit,
    clock,
    lifetimes.audit,
    logger,
  );

  async function close(): Promise<void> {
    housekeeping.stop();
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
