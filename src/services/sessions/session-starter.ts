import type { Lifetimes } from '../../config/config';
import type { Clock } from '../../lib/clock';
import { createIdMaker } from '../../lib/ids';
import type { Session, SessionKind, User } from '../../models/records';
import { KINDS } from '../../models/session-kinds';
import type { Repositories } from '../../repositories/store';
import type { Client } from '../audit/audit-log';
import { newRefreshSecrets } from './refresh-tokens';
import type { Grant, Sessions } from './sessions';
import { stampFor } from './standing';

/** Where someone signs in from, and what they get. */
export interface Arrival {
  client: Client;
  kind: SessionKind;
  /** The tokens that came with the request. Their sessions end. */
  replacing?: string[];
}

interface Uses {
  store: Pick<Repositories, 'sessions'>;
  sessions: Sessions;
  clock: Clock;
  lifetimes: Lifetimes;
}

/** Stores a new session. It asks no questions, so only `SignIn` is given one. */
export class SessionStarter {
  private readonly newId: () => string;

  constructor(private readonly uses: Uses) {
    this.newId = createIdMaker(uses.clock);
  }

  async start(
    user: User,
    { kind, client, replacing = [] }: Arrival,
    isTwoFactor: boolean,
  ): Promise<Grant> {
    const { store, sessions, clock, lifetimes } = this.uses;
    const now = clock.now();
    const secrets = KINDS[kind].refresh === 'none' ? undefined : newRefreshSecrets();
    const session: Session = {
      id: this.newId(),
      userId: user.id,
      kind,
      securityStamp: stampFor(user, kind),
      address: client.address,
      userAgent: client.userAgent,
      createdAt: now,
      refreshedAt: now,
      activeAt: 0,
      isTwoFactor,
      expiresAt: secrets
        ? sessions.renewedExpiry(now, now)
        : now + lifetimes[KINDS[kind].accessLifetime],
      refreshDigest: secrets?.refreshDigest ?? null,
      refreshKey: secrets?.refreshKey ?? null,
      generation: 0,
      spentAt: [],
    };
    await store.sessions.insert(session);
    await sessions.logOut(replacing, client);
    return sessions.grant(user, session, secrets?.seed);
  }
}
