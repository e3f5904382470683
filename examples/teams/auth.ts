import { createAuth, Refusal, type Org } from 'galleta';
import mongoose from 'mongoose';
import { z } from 'zod';
import { Invoice, MONGO_URL, PLANS } from './billing.js';

const orgFields = { plan: z.enum(['free', 'pro']).default('free') };

function requireFreeSeat({ org }: { org: Org<typeof orgFields> }): void {
  if (org.memberCount >= PLANS[org.plan].seats) throw new Refusal('Every seat is taken.');
}

export const auth = await createAuth({
  settings: { MONGO_URL, ORGS: 'on', APP_NAME: 'Teams' },
  orgFields,
  orgRoles: { billing: ['BILLING'] },
  hooks: {
    beforeInvite: requireFreeSeat,
    beforeJoin: requireFreeSeat,
    afterOrgDelete: ({ org }) => Invoice.deleteMany({ team: org._id }),
    onExport: async ({ user }) => ({ invoices: await Invoice.find({ orderedBy: user._id }) }),
  },
});
auth.userModel(mongoose);

export const signedIn = auth.requirePage();
export const justSignedIn = auth.requirePage({ recent: '5m' });
export const member = auth.requireMember();
export const billing = auth.requireMember({ permission: 'BILLING' });
