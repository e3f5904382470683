import { ApiError } from '../../errors';
import { networkOf } from '../../lib/addresses';
import { DAY, type Clock } from '../../lib/clock';
import { createIdMaker } from '../../lib/ids';
import { digestOf } from '../../lib/secrets';
import { keyOf } from '../../lib/text';
import type { Invitation, Org } from '../../models/orgs';
import type { User } from '../../models/records';
import type { InvitationFilter, Repositories } from '../../repositories/store';
import type { AccountWriter } from '../../services/accounts/account-writer';
import type { Actor } from '../../services/audit/audit-log';
import type { Locks } from '../../services/locks';
import type { MailQueue } from '../../services/mail/mail-queue';
import { pageOf, type Page } from '../../services/paging';
import { assertMayChangeCredentials } from '../../services/sessions/limits';
import type { Agent } from '../../services/sessions/sessions';
import type { Throttle } from '../../services/sign-in/throttle';
import type { Access } from './access';
import type { NewInvitation, Paging } from './dto';
import { errors, limitReached } from './errors';
import { about, type OrgAudit } from './events';
import { INVITATION_DAYS, INVITATION_MAIL } from './mail';
import type { Members } from './members';
import { assertAtLeast, giverOf, isAtLeast } from './ranks';
import { orgLock, type OrgWithRole, type Roster } from './roster';

export const MAX_OPEN_INVITATIONS = 500;

interface Uses {
  store: Repositories;
  roster: Roster;
  access: Access;
  members: Members;
  writer: AccountWriter;
  locks: Locks;
  throttle: Throttle;
  mail: MailQueue;
  audit: OrgAudit;
  clock: Clock;
}

export class Invitations {
  private readonly newId: () => string;

  constructor(private readonly uses: Uses) {
    this.newId = createIdMaker(uses.clock);
  }

  /** It takes the place of an earlier one to the same address. */
  send(actor: Actor, orgId: string, { email, role }: NewInvitation): Promise<Invitation> {
    const { store, access, mail, audit, clock } = this.uses;
    const { client, language = 'en' } = actor;
    const emailKey = keyOf('email', email);
    return access.changing(actor, orgId, giverOf(role), async (org) => {
      mail.assertCanSend();
      await this.count(actor, emailKey);
      await this.assertNoMemberHas(email, orgId);
      const [earlier] = await this.find({ orgId, emailKey });
      if (earlier) assertAtLeast(org.role, earlier.role);
      else if ((await this.find({ orgId }, MAX_OPEN_INVITATIONS)).length === MAX_OPEN_INVITATIONS) {
        throw limitReached(MAX_OPEN_INVITATIONS, 'open invitations');
      }
      const invitation: Invitation = {
        id: this.newId(),
        orgId,
        email,
        emailKey,
        role,
        senderId: actor.user?.id ?? null,
        digest: null,
        expiresAt: clock.now() + INVITATION_DAYS * DAY,
      };
      const { id } = invitation;
      await store.invitations.deleteMany({ orgId, emailKey });
      await store.invitations.insertMany([invitation]);
      await mail.add({ purpose: INVITATION_MAIL, email, language, client, details: { orgId, id } });
      await audit.record('invitation.sent', actor, { id: null, email }, about(org, { role }));
      return invitation;
    });
  }

  async list(actor: Actor, orgId: string, { cursor, limit }: Paging): Promise<Page<Invitation>> {
    await this.uses.access.reading(actor, orgId, 'admin');
    return pageOf(await this.find({ orgId }, limit + 1, cursor), limit);
  }

  withdraw(actor: Actor, orgId: string, id: string): Promise<void> {
    const { store, access, audit } = this.uses;
    return access.changing(actor, orgId, 'admin', async (org) => {
      const [invitation] = await this.find({ orgId, id });
      if (!invitation) throw new ApiError('NOT_FOUND', { message: 'Invitation not found' });
      const { email, role } = invitation;
      assertAtLeast(org.role, role);
      await store.invitations.deleteMany({ orgId, id });
      await audit.record('invitation.withdrawn', actor, { id: null, email }, about(org, { role }));
    });
  }

  /** Throws unless it is still good. Looking spends nothing. */
  async open(token: string): Promise<{ invitation: Invitation; org: Org }> {
    const { store, roster, clock } = this.uses;
    const invitation = await store.invitations.findByDigest(digestOf(token));
    const isGood =
      invitation && invitation.expiresAt > clock.now() && (await this.senderMayGive(invitation));
    const org = isGood ? await roster.findOrg(invitation.orgId) : undefined;
    if (!invitation || !org) throw new ApiError('INVALID_LINK');
    return { invitation, org };
  }

  accept(agent: Agent, token: string): Promise<OrgWithRole> {
    const { store, members, locks, audit } = this.uses;
    return members.joining(agent, agent.user.id, async (user) => {
      const { orgId, emailKey } = (await this.open(token)).invitation;
      if (keyOf('email', user.email) !== emailKey) throw new ApiError(errors.INVITED_OTHER_ADDRESS);
      return locks.holding(orgLock(orgId), async () => {
        const { invitation, org } = await this.open(token);
        if (!user.emailClaimed) await this.claim(agent, user);
        // A member may have moved to this address since. Their role stays as it is.
        const held = await store.memberships.find(orgId, user.id);
        const { role } = held ?? invitation;
        if (!held) await members.add(agent, org, user, role);
        await store.invitations.deleteMany({ orgId, id: invitation.id });
        await audit.record('invitation.accepted', agent, user, about(org, { role }));
        return { ...org, role };
      });
    });
  }

  /** The link shows the mailbox and the session the account, so they are one person's. */
  private async claim(agent: Agent, user: User): Promise<void> {
    assertMayChangeCredentials(agent);
    await this.uses.writer.change(user, agent, () => ({ emailVerified: true, emailClaimed: true }));
  }

  private find(filter: InvitationFilter, limit = 1, beforeId?: string): Promise<Invitation[]> {
    return this.uses.store.invitations.list({
      ...filter,
      limit,
      beforeId,
      now: this.uses.clock.now(),
    });
  }

  /** A demotion deletes such invitations. This catches what another application did to the sender. */
  private async senderMayGive({ orgId, senderId, role }: Invitation): Promise<boolean> {
    if (senderId === null) return true;
    const { users, memberships } = this.uses.store;
    const [[sender], membership] = await Promise.all([
      users.findByIds([senderId]),
      memberships.find(orgId, senderId),
    ]);
    return Boolean(sender?.isActive && membership && isAtLeast(membership.role, giverOf(role)));
  }

  /** The inviter sees the members anyway. Other addresses, known or not, cost the same two calls. */
  private async assertNoMemberHas(email: string, orgId: string): Promise<void> {
    const { users, memberships } = this.uses.store;
    const [user] = await users.findByLogin('email', [email]);
    if (await memberships.find(orgId, user?.id ?? '')) {
      throw new ApiError(errors.ALREADY_MEMBER, { field: 'email' });
    }
  }

  /** The application's own invitations are its own to limit. */
  private async count({ user, client }: Actor, emailKey: string): Promise<void> {
    if (!user?.id) return;
    await this.uses.throttle.countAgainst(
      [5, 'inviting', user.id, emailKey],
      [50, 'inviting by', user.id],
      [150, 'inviting from', networkOf(client.address)],
      [20, 'inviting to', emailKey],
    );
  }
}
