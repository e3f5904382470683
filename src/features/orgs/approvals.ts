import type { Services } from '../../container';
import { ApiError } from '../../errors';
import { SECOND } from '../../lib/clock';
import type { Org } from '../../models/orgs';
import type { Client } from '../../services/audit/audit-log';
import type { HookEvents } from '../../services/hooks';
import { Lines } from '../../services/journal/lines';

const MAX_ASKS = 100;

type Asked = 'beforeInvite' | 'beforeJoin';

/** Call it under the organisation's lock. It throws unless the hook has agreed. */
export type Approve = <Name extends Asked>(
  hook: Name,
  org: Org,
  event: Omit<HookEvents[Name], 'org'>,
) => Promise<void>;

class NotYetAsked extends Error {
  constructor(readonly ask: () => Promise<void>) {
    super();
  }
}

/**
 * Asks `beforeInvite` and `beforeJoin`. A hook may be slow, or call Galleta, so it runs with no lock
 * held. Its answer counts only while the organisation is as the hook saw it, or it is asked again.
 * That is why a seat limit holds when many people accept at once.
 */
export class Approvals {
  /** They only spare the hook from being asked many times over. */
  private readonly lines = new Lines(2 * SECOND);

  constructor(private readonly deps: Pick<Services, 'hooks' | 'store' | 'clock'>) {}

  async run<Result>(
    orgId: string,
    client: Client,
    work: (approve: Approve) => Promise<Result>,
  ): Promise<Result> {
    const { hooks, store } = this.deps;
    let approved: string | undefined;
    const approve: Approve = async (hook, org, event) => {
      if (!hooks.has(hook)) return;
      const counted = { ...org, memberCount: await store.memberships.count(org.id) };
      const state = JSON.stringify([counted, event.role, await this.newestIdsIn(org)]);
      if (state === approved) return;
      throw new NotYetAsked(async () => {
        await hooks.ask(hook, { ...event, org: counted } as HookEvents[typeof hook], client);
        approved = state;
      });
    };

    let finish = (): void => undefined;
    const done = new Promise<void>((resolve) => (finish = resolve));
    try {
      for (let asks = 0; asks < MAX_ASKS; asks++) {
        try {
          return await work(approve);
        } catch (error) {
          if (!(error instanceof NotYetAsked)) throw error;
          await (asks === 0 ? this.lines.takeTurn(orgId, done) : error.ask());
        }
      }
      throw new ApiError('CONFLICT');
    } finally {
      finish();
    }
  }

  /** The count alone would miss one person leaving and another joining. */
  private async newestIdsIn({ id: orgId }: Org): Promise<string[]> {
    const { store, clock } = this.deps;
    const newest = await Promise.all([
      store.memberships.list({ orgId, limit: 1 }),
      store.invitations.list({ orgId, now: clock.now(), limit: 1 }),
    ]);
    return newest.flat().map(({ id }) => id);
  }
}
