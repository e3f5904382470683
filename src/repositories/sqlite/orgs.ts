import type { Invitation, Membership, Org } from '../../models/orgs';
import type { Immediate } from '../guard';
import type {
  InvitationRepository,
  MembershipRepository,
  OrgRepository,
  PageQuery,
} from '../store';
import type { Database } from './database';
import { Table, whereGiven } from './table';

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
  const table = new Table<Org>(db, 'orgs');
  return {
    insertMany(orgs) {
      insertMany(table, orgs);
    },
    findByIds: (ids) => table.selectIn('id', ids),
    list: (page) => list(table, [], page),
    rename(id, name) {
      table.update({ name }, { id });
    },
    delete(id) {
      table.delete({ id });
    },
  };
}

export function sqliteMemberships(db: Database): Immediate<MembershipRepository> {
  const table = new Table<Membership>(db, 'memberships');
  return {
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
    setRole(id, role) {
      table.update({ role }, { id });
    },
    deleteMany(filter) {
      table.delete(filter);
    },
  };
}

export function sqliteInvitations(db: Database): Immediate<InvitationRepository> {
  const table = new Table<Invitation>(db, 'invitations');
  return {
    insertMany(invitations) {
      insertMany(table, invitations);
    },
    findByDigest: (digest) => table.select('WHERE digest = ?', digest)[0] ?? null,
    list: ({ orgId, id, emailKey, senderId, role, now, ...page }) =>
      list(
        table,
        [
          ['orgId = ?', orgId],
          ['id = ?', id],
          ['emailKey = ?', emailKey],
          ['senderId IS ?', senderId],
          ['role = ?', role],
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
