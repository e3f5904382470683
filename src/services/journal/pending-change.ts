import { ApiError } from '../../errors';
import {
  DRAFT,
  type JournalEntry,
  type Plan,
  type Step,
  type UserWrite,
  type VersionedKind,
} from '../../models/journal';
import type { AuditEvent, MailJob } from '../../models/records';
import type { Repositories } from '../../repositories/store';
import type { Change } from '../change-feed';
import type { LockHolder, Locks, WaitForTurn } from './locks';
import type { UserInsert } from './user-writes';

/** One try at a change. What is noted here is done only once all of it is in the journal. */
export class PendingChange implements LockHolder {
  readonly id: string;
  readonly locks: string[];
  readonly plan: Plan = { steps: [], announce: [], events: [], mail: [] };

  readonly inDoubt = new Map<string, UserInsert>();
  /** Makes the write that decides the change. False if its condition no longer holds. */
  write = (): Promise<boolean> => Promise.resolve(true);

  constructor(
    entry: JournalEntry,
    private readonly store: Repositories,
    private readonly locker: Locks,
    private readonly waitForTurn: WaitForTurn,
  ) {
    this.id = entry.id;
    this.locks = [...entry.locks];
  }

  get isEmpty(): boolean {
    const { userWrite, steps, events } = this.plan;
    return !userWrite && steps.length === 0 && events.length === 0;
  }

  /** Call it before reading what the locks protect. */
  async lock(...names: string[]): Promise<void> {
    await this.waitForTurn(names);
    this.locks.push(...names);
    await this.locker.renew(this);
    await this.locker.waitForOthers(this, names);
  }

  /** The write itself stays out of the journal, since it may hold a hash. */
  writeUser(description: UserWrite, write: () => Promise<boolean>): void {
    this.plan.userWrite = description;
    this.write = write;
  }

  async insert(kind: VersionedKind, key: string, fields: object): Promise<void> {
    await this.store[kind].insertDraft(key, DRAFT + this.id);
    // The draft of a role or permission may be one that an earlier try left.
    const version = await this.store[kind].findVersion(key);
    if (!version?.startsWith(DRAFT)) throw new ApiError('CONFLICT');
    this.step({ do: 'update', in: kind, key, version, changes: fields });
  }

  async update(kind: VersionedKind, key: string, changes: object): Promise<void> {
    const version = await this.store[kind].findVersion(key);
    this.step({ do: 'update', in: kind, key, version, changes });
  }

  async delete(kind: VersionedKind, key: string): Promise<void> {
    this.step({ do: 'delete', in: kind, key, version: await this.store[kind].findVersion(key) });
  }

  step(step: Step): void {
    this.plan.steps.push(step);
  }

  announce(change: Change): void {
    this.plan.announce.push(change);
  }

  record(...events: AuditEvent[]): void {
    this.plan.events.push(...events);
  }

  send(...jobs: MailJob[]): void {
    this.plan.mail.push(...jobs);
  }
}
