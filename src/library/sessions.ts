import { setTimeout as sleep } from 'node:timers/promises';
import type { Site } from '../app';
import { toUserDto } from '../dto/user-dto';
import { propertyOf } from '../errors';
import { SECOND } from '../lib/clock';
import { clientOf } from '../middleware/read-client';
import type { RequestHead } from '../middleware/read-tokens';
import { meansVisitor } from '../middleware/recogniser';
import type { Parts, People, SignedIn, SigningIn } from '../parts';
import type { SessionRef } from '../services/sessions/claims';
import { Paused } from '../services/sign-in/proof';
import type { AnyRequest, Auth } from './types';
import { APPLICATION } from './users';

const HEADERS = [
  'cookie',
  'authorization',
  'origin',
  'host',
  'upgrade',
  'sec-fetch-site',
  'x-expected-user',
];

function headOf(request: AnyRequest): RequestHead {
  const { method, url = '', headers } = request;
  if (typeof headers.get !== 'function') return request as RequestHead;
  const fetched = headers as { get(name: string): string | null };
  const head = Object.fromEntries(HEADERS.map((name) => [name, fetched.get(name) ?? undefined]));
  head.host ??= URL.canParse(url) ? new URL(url).host : undefined;
  return { method, url, headers: head };
}

type Uses = Pick<
  Parts & People & SignedIn & SigningIn,
  'accounts' | 'watcher' | 'signIn' | 'sessions' | 'config'
>;

/** Who is behind a request, and starting and ending sessions, for the host's code. */
export function sessionsApi(
  uses: Uses,
  { recogniser, cookies, jar }: Site,
): Pick<Auth, 'getUser' | 'onSessionEnd' | 'signIn' | 'sessions'> {
  const { accounts, watcher, signIn, sessions, config } = uses;

  /** The session may have outlived the token that a socket came with. Without one, its id is ''. */
  async function sessionOf(head: RequestHead, isWanted: () => boolean): Promise<SessionRef> {
    while (isWanted()) {
      try {
        const { sessionId, user } = await recogniser.identify(head, { evenExpired: true });
        return { sessionId, userId: user.id };
      } catch (error) {
        if (meansVisitor(error) || propertyOf(error, 'code') === 'USER_CHANGED') break;
        await sleep(SECOND / 4, undefined, { ref: false });
      }
    }
    return { sessionId: '', userId: '' };
  }

  return {
    async getUser(request) {
      try {
        const { user, actor } = await recogniser.identify(headOf(request));
        return { ...toUserDto(user), ...(actor && { actor: toUserDto(actor) }) };
      } catch (error) {
        if (meansVisitor(error)) return null;
        throw error;
      }
    },

    onSessionEnd(request, listener) {
      let isWanted = true;
      let stop: (() => void) | undefined;
      void sessionOf(headOf(request), () => isWanted).then((session) => {
        if (isWanted) stop = watcher.watch(session, listener, recogniser.demandsOn(request));
      });
      return () => {
        isWanted = false;
        stop?.();
      };
    },

    async signIn(req, res, userId) {
      const client = clientOf(req, config.web);
      const user = await accounts.get(String(userId));
      try {
        await cookies.signIn({ req, res, client }, { user, way: 'application' }, 'web');
        return 'signed-in';
      } catch (error) {
        if (error instanceof Paused) return 'second-factor';
        throw error;
      }
    },

    sessions: {
      async create(userId) {
        const user = await accounts.get(String(userId));
        const grant = await signIn.admit(
          { user, way: 'application', isTwoFactor: true },
          { ...APPLICATION, kind: 'web' },
        );
        return { cookie: jar.headerFor(grant), accessToken: grant.access.value };
      },
      async endAll(userId) {
        const user = await accounts.find(String(userId));
        if (user) await sessions.endAllOf(user, APPLICATION);
      },
    },
  };
}
