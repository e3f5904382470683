import { DRAFTS, type Invitation, type Membership, type Org } from '../../models/orgs';
import type { Immediate } from '../guard';
import type {
  InvitationRepository,
  MembershipRepository,
  OrgRepository,
  PageQuery,
} from '../store';
import type { Database } from './database';
import { Table, whereGiven } from './table';
import { IS_DRAFT, sqliteVersioned } from './versioned';

function insertMany<Entry extends object>(table: Table<Entry>, entries: Entry[]): void {
  table.inTransaction(() => entries.map((entry) => table.insert(entry, 'IGNORE')));
}

function list<Entry extends object>(
  table: Table<Entry>,
  conditions: [string, unknown][],
  { beforeId, limit }: PageQuery,
): Entry[] {
  const { sql, values } = whereGiven([...conditions, ['id < ?', beforeId]]);
  return table.select(`${sql} ORDER BY id DESC LIMIT ?`, ...values, limit);
}

export function sqliteOrgs(db: Database): Immediate<OrgRepository> {
  const table = new Table<Org>(db, 'orgs', { hidden: ['version'] });
  return {
    ...sqliteVersioned(table, 'id', DRAFTS.org),
    insertMany(orgs) {
      insertMany(table, orgs);
    },
    findByIds: (ids) => table.selectIn('id', ids, `NOT ${IS_DRAFT}`),
    list: (page) => list(table, [[`(${IS_DRAFT}) = ?`, 0]], page),
    delete(id) {
      table.delete({ id });
    },
  };
}

export function sqliteMemberships(db: Database): Immediate<MembershipRepository> {
  const table = new Table<Membership>(db, 'memberships', { hidden: ['version'] });
  return {
    ...sqliteVersioned(table, 'id', DRAFTS.membership),
    insertMany(memberships) {
      insertMany(table, memberships);
    },
    find: (orgId, userId) =>
      table.select('WHERE userId = ? AND orgId = ?', userId, orgId)[0] ?? null,
    findByUsers: (userIds) => table.selectIn('userId', userIds),
    list: ({ orgId, role, ...page }) =>
      list(
        table,
        [
          ['orgId = ?', orgId],
          ['role = ?', role],
        ],
        page,
      ),
    count: (orgId) =>
      Number(table.scalar('SELECT count(*) FROM memberships WHERE orgId = ?', orgId)),

    deleteMany(filter) {
      table.delete(filter);
    },
  };
}

export function sqliteInvitations(db: Database): Immediate<InvitationRepository> {
  const table = new Table<Invitation>(db, 'invitations', { hidden: ['version'] });
  return {
    ...sqliteVersioned(table, 'id', DRAFTS.invitation),
    insertMany(invitations) {
      insertMany(table, invitations);
    },
    findByDigest: (digest) => table.select('WHERE digest = ?', digest)[0] ?? null,
    list: ({ orgId, id, emailKey, senderId, now, ...page }) =>
      list(
        table,
        [
          ['orgId = ?', orgId],
          ['id = ?', id],
          ['emailKey = ?', emailKey],
          ['senderId IS ?', senderId],
          ['expiresAt > ?', now],
        ],
        page,
      ),
    setDigest(id, digest) {
      table.update({ digest }, { id });
    },
    deleteMany(filter) {
      table.delete(filter);
    },
    deleteExpired(now) {
      table.deleteExpired(now);
    },
  };
}
