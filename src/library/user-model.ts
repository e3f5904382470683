// A model of `users` for the host's own Mongoose. It reads listed fields only, and writes nothing.
import type { Aggregate, Mongoose, Query } from 'mongoose';
import type { Services } from '../container';
import { propertyOf, SetupError } from '../errors';

const PUBLIC_FIELDS = [
  'first_name',
  'last_name',
  'email',
  'role',
  'username',
  'phone',
  'branch',
  'avatar_url',
  'theme',
  'isActive',
];

const WRITES = /^(save|(update|replace|delete)(One|Many)|findOneAnd(Update|Replace|Delete))$/;

function refuseWrite(): never {
  throw new Error('The model from auth.userModel is read-only; change users with auth.users');
}

const only = (names: string[]): Record<string, number> =>
  Object.fromEntries(names.map((name) => [name, 1]));

/** What a query asked for, less all that is not listed. A value such as '$password' counts as a plain 1. */
function projectionFor(asked: Record<string, unknown>, listed: string[]): Record<string, number> {
  const names = Object.keys(asked).filter((name) => !name.startsWith('+'));
  const isLeftOut = (name: string): boolean =>
    asked[name] === 0 || asked[name] === false || `-${name}` in asked;
  const wanted = names.filter((name) => !name.startsWith('-') && !isLeftOut(name));
  const shown =
    wanted.length > 0
      ? wanted.filter((name) => listed.includes(name.split('.')[0] ?? ''))
      : listed.filter((name) => !isLeftOut(name));
  // With nothing but an exclusion, MongoDB would give every field.
  return { ...only(shown), _id: Number(shown.length === 0 || !isLeftOut('_id')) };
}

export function registerUserModel({ config, declared }: Services, mongoose: Mongoose): unknown {
  if (!config.store.mongoUrl) {
    throw new SetupError('auth.userModel needs the accounts in MongoDB; set MONGO_URL');
  }
  const earlier = mongoose.models.User;
  if (earlier && 'isFromGalleta' in earlier) return earlier;
  if (earlier) {
    throw new SetupError(
      'Your application has a User model already; remove it, to use auth.userModel',
    );
  }

  const { Schema } = mongoose;
  const listed = [...PUBLIC_FIELDS, ...declared.stored];
  const defaultOf = (name: string): unknown =>
    declared.all.find((field) => field.name === name)?.fallback;
  const paths = listed.map(
    (name) => [name, { type: Schema.Types.Mixed, default: defaultOf(name) }] as const,
  );
  // A filter on any other field throws, so that none can be guessed at.
  const options = {
    collection: 'users',
    autoIndex: false,
    autoCreate: false,
    strictQuery: 'throw',
  } as const;
  const schema = new Schema(Object.fromEntries(paths), options);

  schema.pre(/^find(One)?$/, function (this: Query<unknown, unknown>) {
    this.projection(projectionFor({ ...(this.projection() as object | null) }, listed));
  });
  schema.pre('distinct', function (this: Query<unknown, unknown>) {
    const [name = ''] = String(propertyOf(this, '_distinct')).split('.');
    if (name !== '_id' && !listed.includes(name)) {
      throw new Error(`The User model has no field ${name}`);
    }
  });
  schema.pre('aggregate', function (this: Aggregate<unknown>) {
    this.pipeline().unshift({ $project: only(listed) });
  });
  schema.pre(WRITES, refuseWrite).pre('insertMany', refuseWrite).pre('bulkWrite', refuseWrite);
  // Mongoose would drop every index that this schema lacks, the unique ones too.
  const keepIndexes = (): Promise<string[]> => Promise.resolve([]);
  schema.static({
    isFromGalleta: () => true,
    syncIndexes: keepIndexes,
    cleanIndexes: keepIndexes,
    watch: refuseWrite,
  });
  return mongoose.model('User', schema);
}
