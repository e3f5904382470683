import { z } from 'zod';
import * as field from '../../dto/fields';
import { page } from '../../dto/input';
import { iso } from '../../dto/output';
import { toUserDto } from '../../dto/user-dto';
import { creationTimeOf } from '../../lib/ids';
import { foldCase, visible } from '../../lib/text';
import type { Invitation, Membership, Org } from '../../models/orgs';
import type { Profile } from '../../models/records';
import { ORG_ROLES } from './access';
import type { OrgRole, OwnOrg, ShownInvitation, ShownMember, ShownOrg } from './types';

const role = z.enum(ORG_ROLES, `must be one of: ${ORG_ROLES.join(', ')}`);
const typedRole = z.preprocess(
  (given) => (typeof given === 'string' ? foldCase(given) : given),
  role,
);
const [text, time] = [z.string(), z.iso.datetime()];

export const orgEdit = z.object({
  name: field.name
    .refine((name) => visible(name) !== '', 'must not be blank')
    .meta({ examples: ['North Shelter'] }),
});
export const memberEdit = z.object({ role: typedRole });
export const memberSearch = page.extend({ role: typedRole.optional() });
export const newInvitation = z.object({ email: field.email, role: typedRole.default('member') });
export const handover = z.object({ userId: field.login.meta({ description: 'The new owner' }) });
export const invitationToken = z.object({ token: field.login });

export type Paging = z.infer<typeof page>;
export type MemberSearch = z.infer<typeof memberSearch>;
export type NewInvitation = z.infer<typeof newInvitation>;

export const ownOrg: z.ZodType<OwnOrg> = z.object({ _id: text, name: text, createdAt: time, role });
export const member: z.ZodType<ShownMember> = z.object({
  _id: text,
  name: text,
  email: text,
  emailVerified: z.boolean(),
  role,
  joinedAt: time,
});
export const invitation: z.ZodType<ShownInvitation> = z.object({
  _id: text,
  email: text,
  role,
  senderId: text.nullable(),
  createdAt: time,
  expiresAt: time,
});
/** For whoever holds the link. `name` is the organisation's. */
export const preview = z.object({ name: text, email: text, role, expiresAt: time });
export const joined = z.object({ orgId: text, name: text, role });

export const toOrg = ({ id, name }: Org): ShownOrg => ({
  _id: id,
  name,
  createdAt: iso(creationTimeOf(id)),
});

export const toOwnOrg = (org: Org & { role: OrgRole }): OwnOrg => ({
  ...toOrg(org),
  role: org.role,
});

export function toMember({ id, role, user }: Membership & { user: Profile }): ShownMember {
  const { _id, name, email } = toUserDto(user);
  return {
    _id,
    name,
    email,
    emailVerified: user.emailVerified,
    role,
    joinedAt: iso(creationTimeOf(id)),
  };
}

export const toInvitation = ({
  id,
  email,
  role,
  senderId,
  expiresAt,
}: Invitation): ShownInvitation => ({
  _id: id,
  email,
  role,
  senderId,
  createdAt: iso(creationTimeOf(id)),
  expiresAt: iso(expiresAt),
});

export const toPreview = (
  { name }: Org,
  { email, role, expiresAt }: Invitation,
): z.infer<typeof preview> => ({ name, email, role, expiresAt: iso(expiresAt) });
