import type { User } from '../../models/records';
import type { Repositories } from '../../repositories/store';

/** What a feature stores beside the accounts, as export, import and `move-to-mongo` carry it. */
export interface Luggage {
  /** The field that holds an account's share in an export. */
  field: string;
  isIn(store: Repositories): Promise<boolean>;
  /** The shares of those that have one, by their id. */
  pack(store: Repositories, userIds: string[]): Promise<Map<string, unknown>>;
  /** Why this is no share that `pack` could have made, if so. */
  problemWith(share: unknown): string | undefined;
  /** Runs once, when the accounts are in the store. */
  unpack(store: Repositories, arrivals: Arrival[], options: Unpacking): Promise<Unpacked>;
}

export interface Arrival {
  share: unknown;
  /** Undefined where the account did not arrive, or another holds its email. */
  user: Pick<User, 'id' | 'isActive' | 'ban'> | undefined;
  /** False for one that was here before, and may have lost its share on purpose. */
  isNew: boolean;
}

export interface Unpacking {
  now: number;
  isDryRun?: boolean;
  /** Gives their shares also to the accounts that were here before. */
  repairs?: boolean;
  /** In a move, for what no export holds. */
  source?: Repositories;
}

/** In words, for the operator. A problem makes the command fail. */
export interface Unpacked {
  summary: string;
  problems: string[];
}
