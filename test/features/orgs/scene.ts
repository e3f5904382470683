import { orgServices } from '../../../src/features/orgs/services';

const OPERATOR = { client: { address: '', userAgent: 'test' } };

export const outcomeOf = ({ status, body }) => body.code ?? status;
export const accept = (visitor, token) => visitor.post('/api/orgs/invitations/accept', { token });

/** An organisation, with a signed-in person for each of these roles. The first is its founder. */
export async function orgOn(api, smtp, roles) {
  const people = await Promise.all(roles.map(() => api.signedIn()));
  const id = (await people[0].post('/api/orgs', { name: 'North' })).body.payload;
  for (const [n, role] of roles.entries()) {
    if (n > 0)
      await orgServices(api.services).members.addOrSetRole(OPERATOR, id, people[n].id, role);
  }
  const path = `/api/orgs/${id}`;
  async function invite(sender, email, role?) {
    const { payload } = (await sender.post(`${path}/invitations`, { email, role })).body;
    return { id: payload, ...(await smtp.take(email)) };
  }
  return { id, path, people, invite, at: ({ id }) => `${path}/members/${id}` };
}
