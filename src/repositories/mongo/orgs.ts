import type { mongo } from 'mongoose';
import { withoutUndefined, without } from '../../lib/objects';
import type { Models } from '../../models';
import type {
  InvitationRepository,
  MembershipRepository,
  OrgRepository,
  PageQuery,
} from '../store';
import { collectionOf, failuresIn, findByIds, isDuplicate, withId } from './driver';
import { DRAFT } from '../../models/journal';
import { type InvitationDocument, type Invitation, DRAFTS } from '../../models/orgs';
import { mongoVersioned, IS_DRAFT } from './versioned';

type Stored<Document> = Omit<Document, '_id' | 'version'> & { id: string };

function toRecord<Document extends { _id: string }>(document: Document): Stored<Document> {
  return without(withId(document), ['version']) as Stored<Document>;
}

const toInvitation = (stored: Stored<InvitationDocument>): Invitation => ({
  sentWith: null,
  ...stored,
});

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
  return (await found.toArray()).map(toRecord);
}

export function mongoOrgs(model: Models['orgs']): OrgRepository {
  const collection = collectionOf(model);
  return {
    ...mongoVersioned(collection, (id) => without(DRAFTS.org(id), ['id'])),
    insertMany: (orgs) => insertMany(collection, orgs),
    async findByIds(ids) {
      const found = await findByIds(collection, ids);
      return found.filter(({ version }) => !version?.startsWith(DRAFT)).map(toRecord);
    },
    list: (page) => list(collection, { version: { $not: IS_DRAFT } }, page),
    async delete(id) {
      await collection.deleteOne({ _id: id });
    },
  };
}

export function mongoMemberships(model: Models['memberships']): MembershipRepository {
  const collection = collectionOf(model);
  return {
    ...mongoVersioned(collection, (id) => without(DRAFTS.membership(id), ['id'])),
    insertMany: (memberships) => insertMany(collection, memberships),
    async find(orgId, userId) {
      const found = await collection.findOne({ userId, orgId });
      return found && toRecord(found);
    },
    async findByUsers(userIds) {
      return (await collection.find({ userId: { $in: userIds } }).toArray()).map(toRecord);
    },
    list: ({ orgId, role, ...page }) => list(collection, filterOf({ orgId, role }), page),
    count: (orgId) => collection.countDocuments({ orgId }),

    async deleteMany(filter) {
      await collection.deleteMany(filterOf(filter));
    },
  };
}

export function mongoInvitations(model: Models['invitations']): InvitationRepository {
  const collection = collectionOf(model);
  return {
    ...mongoVersioned(collection, (id) => without(DRAFTS.invitation(id), ['id'])),
    insertMany: (invitations) => insertMany(collection, invitations),
    async findByDigest(digest) {
      const found = await collection.findOne({ digest });
      return found && toInvitation(toRecord(found));
    },
    async list({ now, beforeId, limit, ...filter }) {
      const open = filterOf({ ...filter, expiresAt: { $gt: now } });
      return (await list(collection, open, { beforeId, limit })).map(toInvitation);
    },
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
