import type { Services } from '../../container';
import { ApiError } from '../../errors';
import { networkOf } from '../../lib/addresses';
import { DAY } from '../../lib/clock';
import { createIdMaker } from '../../lib/ids';
import { digestOf } from '../../lib/secrets';
import { keyOf } from '../../lib/text';
import type { ApiKey } from '../../models/credentials';
import type { Invitation, Org, OrgRole } from '../../models/orgs';
import type { User } from '../../models/records';
import type { InvitationFilter } from '../../repositories/store';
import type { Actor } from '../../services/audit/audit-log';
import { userLock } from '../../services/journal/locks';
import {
  aboutOrg,
  orgLock,
  type OrgWithRole,
  type Roster,
} from '../../services/memberships/roster';
import type { Withdrawals } from '../../services/memberships/withdrawals';
import { pageOf, type Page } from '../../services/paging';
import { hasSession, type Caller } from '../../services/sessions/caller';
import { assertMayChangeCredentials } from '../../services/sessions/limits';
import { limit } from '../../services/sign-in/throttle';
import { assertAtLeast, lowestRoleToGrant, mayGrant, type Access } from './access';
import type { NewInvitation, Paging } from './dto';
import { INVITATION_DAYS, INVITATION_MAIL } from './mail';
import { limitReached, type Members } from './members';

export const MAX_OPEN_INVITATIONS = 500;

interface Dependencies extends Pick<
  Services,
  'store' | 'writer' | 'accounts' | 'journal' | 'throttle' | 'mail' | 'audit' | 'clock'
> {
  roster: Roster;
  access: Access;
  members: Members;
  withdrawals: Withdrawals;
}

export class Invitations {
  private readonly newId: () => string;

  constructor(private readonly deps: Dependencies) {
    this.newId = createIdMaker(deps.clock);
  }

  /** It takes the place of an earlier one to the same address. */
  send(actor: Actor, orgId: string, { email, role }: NewInvitation): Promise<Invitation> {
    const { access, withdrawals, mail, audit, clock } = this.deps;
    const emailKey = keyOf('email', email);
    // Kept from try to try, so that it is counted once.
    let counted: Promise<void> | undefined;
    return access.runChange(actor, orgId, lowestRoleToGrant(role), async (change, org) => {
      mail.assertCanSend();
      await (counted ??= this.throttle(actor, emailKey));
      const key = await this.apiKeyOf(actor);
      await this.assertNoMemberHas(email, orgId);
      const [earlier] = await this.find({ orgId, emailKey });
      if (earlier) {
        if (await this.senderMayGrant(earlier)) assertAtLeast(org.role, earlier.role);
        withdrawals.discard(change, [earlier]);
      } else if (
        (await this.find({ orgId }, MAX_OPEN_INVITATIONS)).length === MAX_OPEN_INVITATIONS
      ) {
        throw limitReached(MAX_OPEN_INVITATIONS, 'open invitations');
      }

      const id = this.newId();
      const fields = {
        orgId,
        email,
        emailKey,
        role,
        senderId: actor.user?.id ?? null,
        sentWith: key?.id ?? null,
        expiresAt: Math.min(clock.now() + INVITATION_DAYS * DAY, key?.expiresAt ?? Infinity),
      };
      await change.insert('invitations', id, fields);
      change.send(
        mail.job({ purpose: INVITATION_MAIL, email, client: actor.client, details: { orgId, id } }),
      );
      change.record(
        audit.event('invitation.sent', actor, { id: null, email }, aboutOrg(org, { role })),
      );
      return { id, digest: null, ...fields };
    });
  }

  async list(actor: Actor, orgId: string, paging: Paging): Promise<Page<Invitation>> {
    await this.deps.access.authorize(actor, orgId, 'admin');
    const { items, nextCursor } = pageOf(
      await this.find({ orgId }, paging.limit + 1, paging.cursor),
      paging.limit,
    );
    const senderIds = [...new Set(items.map(({ senderId }) => senderId))];
    const roles = await Promise.all(senderIds.map((id) => this.roleOfSender(orgId, id)));
    const valid = items.filter(({ senderId, role }) =>
      mayGrant(roles[senderIds.indexOf(senderId)], role),
    );
    return { items: valid, nextCursor };
  }

  withdraw(actor: Actor, orgId: string, id: string): Promise<void> {
    const { access, withdrawals } = this.deps;
    return access.runChange(actor, orgId, 'admin', async (change, org) => {
      const [invitation] = await this.find({ orgId, id });
      if (!invitation) throw new ApiError('NOT_FOUND', { message: 'Invitation not found' });
      assertAtLeast(org.role, invitation.role);
      withdrawals.withdraw(change, actor, org, [invitation]);
    });
  }

  /** Throws unless the invitation is still valid. It spends nothing. */
  async getValid(token: string): Promise<{ invitation: Invitation; org: Org }> {
    const { store, roster, clock } = this.deps;
    const invitation = await store.invitations.findByDigest(digestOf(token));
    const isValid =
      invitation && invitation.expiresAt > clock.now() && (await this.senderMayGrant(invitation));
    const org = isValid ? await roster.findOrg(invitation.orgId) : undefined;
    if (!invitation || !org) throw new ApiError('INVALID_LINK');
    return { invitation, org };
  }

  async accept(caller: Caller, token: string): Promise<OrgWithRole> {
    const { store, access, members, accounts, withdrawals, journal, audit } = this.deps;
    access.assertMayChange(caller);
    const invited = await accounts.get(caller.user.id);
    const { orgId } = (await this.getValidFor(invited, token)).invitation;
    if (!invited.emailVerified) await this.verifyEmail(caller, invited);

    return journal.run(caller, [orgLock(orgId), userLock(invited.id)], async (change) => {
      const user = await accounts.get(invited.id);
      const { invitation, org } = await this.getValidFor(user, token);
      // A member may have moved to this address since. Their role stays as it is.
      const held = await store.memberships.find(orgId, user.id);
      const { role } = held ?? invitation;
      if (!held) await members.add(change, caller, org, user, role);
      withdrawals.discard(change, [invitation]);
      change.record(audit.event('invitation.accepted', caller, user, aboutOrg(org, { role })));
      return { ...org, role };
    });
  }

  private async getValidFor(
    user: User,
    token: string,
  ): Promise<{ invitation: Invitation; org: Org }> {
    const found = await this.getValid(token);
    if (keyOf('email', user.email) !== found.invitation.emailKey) {
      throw new ApiError('INVITED_OTHER_ADDRESS');
    }
    return found;
  }

  /** It does not claim the account: the mailbox's owner may have forwarded the link to someone else. */
  private async verifyEmail(caller: Caller, user: User): Promise<void> {
    assertMayChangeCredentials(caller);
    await this.deps.writer.change(user, caller, ({ emailClaimed }) => ({
      emailVerified: true,
      emailClaimed,
    }));
  }

  /** The API key that makes this request, if one does. */
  private async apiKeyOf(actor: Actor): Promise<ApiKey | undefined> {
    if (!hasSession(actor) || actor.kind !== 'key') return undefined;
    const { credentials } = await this.deps.accounts.get(actor.user.id);
    return credentials.keys?.find(({ id }) => id === actor.openedWith);
  }

  private find(filter: InvitationFilter, most = 1, beforeId?: string): Promise<Invitation[]> {
    return this.deps.store.invitations.list({
      ...filter,
      limit: most,
      beforeId,
      now: this.deps.clock.now(),
    });
  }

  /** A demotion deletes such invitations. This catches what another application did to the sender. */
  private async senderMayGrant({ orgId, senderId, role }: Invitation): Promise<boolean> {
    return mayGrant(await this.roleOfSender(orgId, senderId), role);
  }

  /** The application counts as an owner. A sender who is disabled or gone has no role. */
  private async roleOfSender(orgId: string, senderId: string | null): Promise<OrgRole | undefined> {
    if (senderId === null) return 'owner';
    const { users, memberships } = this.deps.store;
    const [[sender], membership] = await Promise.all([
      users.findByIds([senderId]),
      memberships.find(orgId, senderId),
    ]);
    return sender?.isActive ? membership?.role : undefined;
  }

  /** The inviter sees the members anyway. Other addresses, known or not, cost the same two calls. */
  private async assertNoMemberHas(email: string, orgId: string): Promise<void> {
    const { users, memberships } = this.deps.store;
    const [user] = await users.findByLogin('email', [email]);
    // An address that is not verified may be someone else's.
    if (await memberships.find(orgId, user?.emailVerified ? user.id : '')) {
      throw new ApiError('ALREADY_MEMBER', { field: 'email' });
    }
  }

  /** The application's own invitations are its own to limit. */
  private async throttle({ user, client }: Actor, emailKey: string): Promise<void> {
    if (!user?.id) return;
    await this.deps.throttle.countIfOn(
      limit(5, 'inviting', user.id, emailKey),
      limit(50, 'inviting by', user.id),
      limit(150, 'inviting from', networkOf(client.address)),
      limit(20, 'inviting to', emailKey),
    );
  }
}
