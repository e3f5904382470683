import type { Clock } from '../../lib/clock';
import { createIdMaker } from '../../lib/ids';
import type { Language, Session, SessionActor, SessionKind } from '../../models/records';
import { KINDS } from '../../models/session-kinds';
import type { Repositories } from '../../repositories/store';
import type { Client } from '../audit/audit-log';
import type { Proof } from '../sign-in/proof';
import { newRefreshSecrets } from './refresh-tokens';
import type { Grant, Sessions } from './sessions';
import { stampFor } from './standing';

/** Where someone signs in from, and what they get. */
export interface Arrival {
  client: Client;
  kind: SessionKind;
  /** For any mail that the sign-in causes. */
  language?: Language;
  /** The tokens that came with the request. Their sessions end. */
  replacing?: string[];
  /** Someone who comes to act as the user. */
  sessionActor?: SessionActor;
}

interface Uses {
  store: Pick<Repositories, 'sessions'>;
  sessions: Sessions;
  clock: Clock;
}

/** Stores a new session. It asks no questions, so only `SignIn` is given one. */
export class SessionStarter {
  private readonly newId: () => string;

  constructor(private readonly uses: Uses) {
    this.newId = createIdMaker(uses.clock);
  }

  async start(
    { user, isTwoFactor = false, openedWith }: Proof,
    { kind, client, replacing = [], sessionActor }: Arrival,
  ): Promise<Grant> {
    const { store, sessions, clock } = this.uses;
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
      confirmedAt: 0,
      isTwoFactor,
      openedWith: openedWith ?? null,
      actor: sessionActor ?? null,
      expiresAt: secrets
        ? sessions.renewedExpiry({ kind, createdAt: now }, now)
        : now + sessions.accessLifetimeOf(kind),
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
