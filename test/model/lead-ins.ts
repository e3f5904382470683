import type { Step } from './scene';

const MEMBER = 'add the account to the organisation';
const OWNER = 'create an organisation';
const NEW_ADDRESS = 'asks for a new address';
const SHORT_BAN = [OWNER, 'ban a last owner'];

/** What makes a step possible for an owner who has just registered. The others need nothing. */
const LEAD_INS: Record<string, string[]> = {
  'sign in with a pin': ['sets a PIN'],
  'sign in with a passkey': ['adds a passkey'],
  'sign in with a provider': ['links a provider'],
  'finish a waiting sign-in': ['turns TOTP on', 'sign in with a password'],
  'follow a new-address link bare': [NEW_ADDRESS],
  'follow a new-address link with proof': [NEW_ADDRESS],
  'cancels the new address': [NEW_ADDRESS],
  'removes a passkey': ['adds a passkey'],
  'unlinks a provider': ['links a provider'],
  'turns TOTP off': ['turns TOTP on'],
  'deletes a key': [MEMBER, 'makes a key', 'send an invitation with a key'],
  'demotes the account': ['promotes the account'],
  'disables a last owner': [OWNER],
  'disables a banned account': SHORT_BAN,
  'enables the account': ['disables the account'],
  'enables a banned account': ['ban'],
  'end an impersonation': ['start an impersonation'],
  'end the session behind an impersonation': ['start an impersonation'],
  'ban a last owner': [OWNER],
  'ban a disabled account': ['disables the account'],
  'lift the ban': ['ban'],
  'let the ban run out': SHORT_BAN,
  'delete the organisation': [OWNER],
  'change the role in the organisation': [MEMBER, 'send an invitation with a session'],
  'remove the account from the organisation': [MEMBER, 'open sockets'],
  'leave an organisation': [MEMBER, 'send an invitation with a session'],
  'send an invitation with a session': [MEMBER],
  'send an invitation with a key': [MEMBER, 'makes a key'],
  "send an invitation to one of the account's addresses": [MEMBER],
  'accept a held invitation': ['keep an invitation for later'],
  'withdraw an invitation': ['keep an invitation for later'],
  'open sockets too late': ['sign out'],
};

export function leadInTo(goal: Step, steps: Step[]) {
  return (LEAD_INS[goal.name] ?? []).map((name) => {
    const step = steps.find((each) => each.name === name);
    if (!step) throw new Error(`The lead-in to "${goal.name}" names no step: "${name}"`);
    return step;
  });
}
