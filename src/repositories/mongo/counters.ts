import type { Models } from '../../models';
import type { CounterDocument } from '../../models/own-collections';
import type { Counter } from '../../models/records';
import type { CounterRepository } from '../store';

const toCounter = ({ _id, count, expiresAt }: CounterDocument): Counter => ({
  key: _id,
  count,
  expiresAt,
});

export function mongoCounters(model: Models['counters']): CounterRepository {
  return {
    async increment(key, now, window) {
      const isLive = { $gt: ['$expiresAt', now] };
      const $set = {
        count: { $cond: [isLive, { $add: ['$count', 1] }, 1] },
        expiresAt: { $cond: [isLive, '$expiresAt', now + window] },
      };
      const options = { upsert: true, returnDocument: 'after', updatePipeline: true } as const;
      return toCounter(await model.findByIdAndUpdate(key, [{ $set }], options).orFail().lean());
    },
    async findLive(keys, now) {
      const found = await model.find({ _id: { $in: keys } }).lean();
      return found.filter(({ expiresAt }) => expiresAt > now).map(toCounter);
    },
    async delete(keys) {
      await model.deleteMany({ _id: { $in: keys } });
    },
    async deleteExpired(now) {
      await model.deleteMany({ expiresAt: { $lte: now } });
    },
  };
}
