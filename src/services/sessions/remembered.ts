// What an instance remembers of a token, and that as a line of text. Names would double its size.
import type { Packing } from '../../lib/packed-cache';
import type { AccessClaims } from './claims';
import type { Caller, LiveSession } from './live-sessions';

export interface Remembered {
  readonly claims: AccessClaims;
  /** Undefined if the session has ended. */
  readonly live: LiveSession | undefined;
  /** It is known to have been right at this version of the memory. */
  version: number;
}

/** JSON writes Infinity as null. */
type End = number | null;

type Holder = Caller['user'];

type LiveRow = [
  expiresAt: End,
  activeAt: number,
  kind: Caller['kind'],
  signedInAt: number,
  mustEnrol: boolean,
  first_name: string,
  last_name: string,
  email: string,
  role: string,
  username: Holder['username'],
  phone: Holder['phone'],
  branch: Holder['branch'],
  theme: string,
  avatar_url: Holder['avatar_url'],
  isActive: boolean,
  emailVerified: boolean,
  permissions: Holder['permissions'],
  only: string[] | null,
  openedWith: string | null,
];

type Row = [version: number, sessionId: string, userId: string, expiresAt: End, live?: LiveRow];

const toLiveRow = ({ expiresAt, activeAt, caller, caller: { user } }: LiveSession): LiveRow => [
  expiresAt,
  activeAt,
  caller.kind,
  caller.signedInAt,
  caller.mustEnrol,
  user.first_name,
  user.last_name,
  user.email,
  user.role,
  user.username,
  user.phone,
  user.branch,
  user.theme,
  user.avatar_url,
  user.isActive,
  user.emailVerified,
  user.permissions,
  user.only ?? null,
  caller.openedWith,
];

function toLiveSession(sessionId: string, id: string, row: LiveRow): LiveSession {
  const user: Holder = {
    id,
    first_name: row[5],
    last_name: row[6],
    email: row[7],
    role: row[8],
    username: row[9],
    phone: row[10],
    branch: row[11],
    theme: row[12],
    avatar_url: row[13],
    isActive: row[14],
    emailVerified: row[15],
    permissions: row[16],
    only: row[17] ?? undefined,
  };
  return {
    expiresAt: row[0] ?? Infinity,
    activeAt: row[1],
    caller: {
      sessionId,
      kind: row[2],
      signedInAt: row[3],
      openedWith: row[18],
      mustEnrol: row[4],
      user,
    },
  };
}

export const REMEMBERED: Packing<Remembered> = {
  pack({ version, claims: { sessionId, userId, expiresAt }, live }) {
    const row: Row = [version, sessionId, userId, expiresAt];
    if (live) row[4] = toLiveRow(live);
    return JSON.stringify(row);
  },

  unpack(text) {
    const [version, sessionId, userId, expiresAt, live] = JSON.parse(text) as Row;
    return {
      version,
      claims: { sessionId, userId, expiresAt: expiresAt ?? Infinity },
      live: live && toLiveSession(sessionId, userId, live),
    };
  },
};
