import type { Config } from './config/config';
import type { DeclaredFields } from './dto/declared-fields';
import type { Background } from './lib/background';
import type { Clock } from './lib/clock';
import type { Logger } from './lib/logger';
import type { Store } from './repositories/store';
import type { PolicyKeeper } from './services/access/policy-keeper';
import type { RoleAdmin } from './services/access/role-admin';
import type { AccountWriter } from './services/accounts/account-writer';
import type { Accounts } from './services/accounts/accounts';
import type { Bans } from './services/accounts/bans';
import type { EmailChanges } from './services/accounts/email-changes';
import type { Recovery } from './services/accounts/recovery';
import type { Securing } from './services/accounts/securing';
import type { SelfService } from './services/accounts/self-service';
import type { UserAdmin } from './services/accounts/user-admin';
import type { AuditLog } from './services/audit/audit-log';
import type { ChangeFeed } from './services/change-feed';
import type { Housekeeping } from './services/housekeeping';
import type { Finisher } from './services/journal/finisher';
import type { Journal } from './services/journal/journal';
import type { MailQueue } from './services/mail/mail-queue';
import type { Mailer } from './services/mail/mailer';
import type { ActingSessions } from './services/sessions/acting-sessions';
import type { Authenticator } from './services/sessions/authenticator';
import type { LiveSessions } from './services/sessions/live-sessions';
import type { Refresher } from './services/sessions/refresher';
import type { SessionWatcher } from './services/sessions/session-watcher';
import type { Sessions } from './services/sessions/sessions';
import type { Confirmer } from './services/sign-in/confirmer';
import type { PasswordCheck } from './services/sign-in/password-check';
import type { PasswordHasher } from './services/sign-in/password-hasher';
import type { PasswordRules } from './services/sign-in/password-rules';
import type { SecondFactor } from './services/sign-in/second-factor';
import type { SignIn } from './services/sign-in/sign-in';
import type { SignedNonces } from './services/sign-in/signed-nonces';
import type { Throttle } from './services/sign-in/throttle';
import type { Tallies } from './services/tallies';
import type { Tickets } from './services/tickets';
import type { Vault } from './services/vault';

/** What everything else is built on. */
export interface Basics {
  config: Config;
  logger: Logger;
  clock: Clock;
  store: Store;
  secrets: [string, ...string[]];
  feed: ChangeFeed;
  background: Background;
  audit: AuditLog<string>;
  tallies: Tallies;
  policy: PolicyKeeper;
  throttle: Throttle;

  tickets: Tickets;
  vault: Vault;
  mailer: Mailer;
  mail: MailQueue;
  finisher: Finisher;
}

/** Who is behind a request, and for how long. */
export interface SignedIn {
  live: LiveSessions;
  acting: ActingSessions;
  journal: Journal;
  authenticator: Authenticator;
  watcher: SessionWatcher;
  sessions: Sessions;
  refresher: Refresher;
}

/** Proving who one is. */
export interface SigningIn {
  hasher: PasswordHasher;
  passwordRules: PasswordRules;
  passwords: PasswordCheck;
  nonces: SignedNonces;
  secondFactor: SecondFactor;
  signIn: SignIn;
}

/** Accounts, and what their owners and administrators do to them. */
export interface People {
  declared: DeclaredFields;
  accounts: Accounts;
  writer: AccountWriter;
  confirmer: Confirmer;
  selfService: SelfService;
  emailChanges: EmailChanges;
  securing: Securing;
  bans: Bans;
  recovery: Recovery;
  userAdmin: UserAdmin;
  roleAdmin: RoleAdmin;
}

/** The core's services, without any HTTP. */
export interface Parts extends Basics {
  signedIn: SignedIn;
  signingIn: SigningIn;
  people: People;
  housekeeping: Housekeeping;
}
