import type { mongo } from 'mongoose';
import { withoutUndefined } from '../../lib/objects';
import type { Models } from '../../models';
import type {
  InvitationRepository,
  MembershipRepository,
  OrgRepository,
  PageQuery,
} from '../store';
import { collectionOf, failuresIn, findByIds, isDuplicate, withId } from './driver';

type Stored<Document> = Omit<Document, '_id'> & { id: string };

const filterOf = ({ id, ...fields }: Record<string, unknown>): mongo.Document =>
  withoutUndefined({ _id: id, ...fields });

async function insertMany<Document extends { _id: string }>(
  collection: mongo.Collection<Document>,
  entries: Stored<Document>[],
): Promise<void> {
  if (entries.length === 0) return;
  const documents = entries.map(filterOf) as mongo.OptionalUnlessRequiredId<Document>[];
  await failuresIn(collection.insertMany(documents, { ordered: false }), isDuplicate);
}

async function list<Document extends { _id: string }>(
  collection: mongo.Collection<Document>,
  filter: mongo.Document,
  { beforeId, limit }: PageQuery,
): Promise<Stored<Document>[]> {
  const range = beforeId === undefined ? filter : { $and: [filter, { _id: { $lt: beforeId } }] };
  const found = collection.find<Document>(range as mongo.Filter<Document>, {
    sort: { _id: -1 },
    limit,
  });
  return (await found.toArray()).map(withId);
}

export function mongoOrgs(model: Models['orgs']): OrgRepository {
  const collection = collectionOf(model);
  return {
    insertMany: (orgs) => insertMany(collection, orgs),
    findByIds: async (ids) => (await findByIds(collection, ids)).map(withId),
    list: (page) => list(collection, {}, page),
    async rename(id, name) {
      await collection.updateOne({ _id: id }, { $set: { name } });
    },
    async delete(id) {
      await collection.deleteOne({ _id: id });
    },
  };
}

export function mongoMemberships(model: Models['memberships']): MembershipRepository {
  const collection = collectionOf(model);
  return {
    insertMany: (memberships) => insertMany(collection, memberships),
    async find(orgId, userId) {
      const found = await collection.findOne({ userId, orgId });
      return found && withId(found);
    },
    async findByUsers(userIds) {
      return (await collection.find({ userId: { $in: userIds } }).toArray()).map(withId);
    },
    list: ({ orgId, role, ...page }) => list(collection, filterOf({ orgId, role }), page),
    count: (orgId) => collection.countDocuments({ orgId }),
    async setRole(id, role) {
      await collection.updateOne({ _id: id }, { $set: { role } });
    },
    async deleteMany(filter) {
      await collection.deleteMany(filterOf(filter));
    },
  };
}

export function mongoInvitations(model: Models['invitations']): InvitationRepository {
  const collection = collectionOf(model);
  return {
    insertMany: (invitations) => insertMany(collection, invitations),
    async findByDigest(digest) {
      const found = await collection.findOne({ digest });
      return found && withId(found);
    },
    list: ({ now, beforeId, limit, ...filter }) =>
      list(collection, filterOf({ ...filter, expiresAt: { $gt: now } }), { beforeId, limit }),
    async setDigest(id, digest) {
      await collection.updateOne({ _id: id }, { $set: { digest } });
    },
    async deleteMany(filter) {
      await collection.deleteMany(filterOf(filter));
    },
    async deleteExpired(now) {
      await collection.deleteMany({ expiresAt: { $lte: now } });
    },
  };
}
