import type { Models } from '../../models';
import type { OneTimeTokenRepository } from '../store';

export function mongoOneTimeTokens(model: Models['oneTimeTokens']): OneTimeTokenRepository {
  return {
    async insert({ digest, ...fields }) {
      await model.create({ _id: digest, ...fields });
    },
    async find(digest) {
      const link = await model.findById(digest, { _id: 0 }).lean();
      return link && { digest, details: {}, ...link };
    },
    async delete(digest) {
      return (await model.deleteOne({ _id: digest })).deletedCount > 0;
    },

    async deleteByUser(userId, purposes) {
      await model.deleteMany({ userId, purpose: { $in: [...purposes] } });
    },
    async deleteExpired(now) {
      await model.deleteMany({ expiresAt: { $lte: now } });
    },
  };
}
