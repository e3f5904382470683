import { SECOND } from '../../../src/lib/clock';
import { codeAt, SoftPasskey } from '../../support/factors';
import type { Address, Model, Way } from '../model';
import { isWeak } from '../model';
import { agree, done, step, type Scene } from '../scene';
import { receive } from './mail';

const ME = '/api/users/me';

interface Acting extends Scene {
  session: Way;
  visitor;
  /** The password, and a code where the route asks for one. */
  proof;
}

interface Needs<Target> {
  needsCode?: boolean;
  /** Open also to a session that may only set up a factor. */
  isEnrolment?: boolean;
  targets?: (scene: Scene) => Target[];
}

/** A step from a session whose holder can give what the route asks for, once for each target. */
export function own<Target>(
  name,
  weight,
  { needsCode = false, isEnrolment = false, targets = () => [undefined] }: Needs<Target>,
  run: (acting: Acting, target: Target) => Promise<unknown>,
) {
  return step(name, weight, (scene) => {
    const { model, world } = scene;
    const verdicts = isEnrolment ? ['let in', 'let in to enrol'] : ['let in'];
    return model.live('session').flatMap((session) => {
      const current_password = model.heldBy(session.holder, 'password')?.secret;
      const codes = needsCode ? model.heldBy(session.holder, 'totp')?.secret.codes : undefined;
      if (isWeak(session) || !verdicts.includes(model.verdictOn(session))) return [];
      if (model.has('password') && !current_password) return [];
      if (!current_password && session.passkey?.isLive && session.passkey.isDoubted) return [];
      if (needsCode && model.has('totp') && !codes?.length) return [];
      return targets(scene).map((target) => [
        `the ${session.holder} ${name}${label(target)}`,
        () => {
          const proof = { current_password, code: codes?.shift() };
          return run({ ...scene, session, visitor: world.browser(session.secret), proof }, target);
        },
      ]);
    });
  });
}

const label = (target) =>
  (target?.holder ?? target?.reader) ? ` (the ${target.holder ?? target.reader}'s)` : '';

export const otherAddresses = ({ model, addresses }: Scene) =>
  addresses.filter((address) => address !== model.address);

const isLastWayIn = (model: Model, way: Way) =>
  !model.isVerified &&
  model.live('password', 'passkey', 'provider').every((each) => each === way || each.isDoubted);

async function removeWay({ model, visitor, proof }: Acting, way: Way, path) {
  const { body } = await visitor.delete(path, proof);
  agree('The removal', body.code, isLastWayIn(model, way) ? 'LAST_WAY_IN' : undefined);
  way.isLive = isLastWayIn(model, way);
}

async function awaitLink(acting: Acting, address: Address) {
  acting.model.awaitAddress(address);
  await receive(acting, 'new-address link', address);
}

/** Secures the model too. Someone who looks for an intruder reads both what went and what stayed. */
export function checkSecuring(model: Model, { kept, invitationsEnded }, session?: Way) {
  agree('Invitations ended', invitationsEnded, model.orgs.sentByAccount().length || undefined);
  model.secure(session);
  const left = model.live('password', 'pin', 'totp', 'passkey', 'provider', 'key');
  const [shown, expected] = [kept, left].map((ways) => ways.map(({ kind }) => kind).sort());
  agree('Shown as kept', shown, expected);
}

const FACTOR = { needsCode: true, isEnrolment: true };
let pins = 100_000;

export const ADDING_STEPS = [
  own('sets a PIN', 2, {}, async ({ model, session, visitor, proof }) => {
    const pin = String(++pins);
    await done(visitor.put(`${ME}/pin`, { ...proof, pin }));
    model.removePin();
    model.add('pin', session.holder, pin);
  }),

  own('makes a key', 2, {}, async ({ model, session, visitor, proof }) => {
    const { key, _id: id } = await done(visitor.post(`${ME}/keys`, { ...proof, name: 'Script' }));
    model.add('key', session.holder, key, { id });
  }),

  own('adds a passkey', 4, FACTOR, async ({ model, world, session, visitor, proof }) => {
    const authenticator = new SoftPasskey(world.origin);
    const options = await done(visitor.post(`${ME}/passkeys/options`, proof));
    const credential = authenticator.create(options);
    const { _id } = await done(visitor.post(`${ME}/passkeys`, { credential }));
    session.passkey = model.add('passkey', session.holder, { authenticator, _id });
    session.isTwoFactor = true;
  }),

  own('turns TOTP on', 2, FACTOR, async ({ model, world, session, visitor, proof }) => {
    const { secret } = await done(visitor.post(`${ME}/totp`, proof));
    const code = codeAt(secret, world.now());
    const { recoveryCodes } = await done(visitor.put(`${ME}/totp`, { code }));
    // Time stands still, so the app has only one more code to give.
    const codes = [codeAt(secret, world.now() + 30 * SECOND), ...recoveryCodes];
    model.remove(['totp']);
    model.add('totp', session.holder, { codes });
    model.endSessions(session);
    session.isTwoFactor = true;
  }),

  own('links a provider', 2, { needsCode: true }, async (acting) => {
    const { model, world, session, visitor, proof } = acting;
    const sub = world.unique('identity');
    const { url } = await done(visitor.post(`${ME}/providers/google`, proof));
    agree('The link', (await visitor.get(world.provider.grant(url, { sub }))).status, 303);
    model.remove(['provider']);
    model.add('provider', session.holder, sub);
  }),
];

export const CHANGING_STEPS = [
  own('changes the password', 2, {}, async ({ model, world, session, visitor, proof }) => {
    const password = world.unique('oatmeal');
    await done(visitor.put(`${ME}/password`, { ...proof, password }));
    model.setPassword(session.holder, password);
    model.endSessions(session);
  }),

  own('edits the address', 3, { targets: otherAddresses }, async (acting, address) => {
    const { model, visitor, proof } = acting;
    await done(visitor.put(ME, { ...proof, email: address.name }));
    if (model.requiresVerifiedEmail) await awaitLink(acting, address);
    else model.moveTo(address);
  }),

  own(
    'asks for a new address',
    4,
    { needsCode: true, targets: otherAddresses },
    async (acting, address) => {
      await done(acting.visitor.post(`${ME}/email`, { ...acting.proof, email: address.name }));
      await awaitLink(acting, address);
    },
  ),

  own(
    'cancels the new address',
    14,
    { targets: ({ model }) => (model.pending ? [model.pending] : []) },
    async ({ model, visitor }) => {
      await done(visitor.delete(`${ME}/email`));
      model.awaitAddress(undefined);
    },
  ),

  own(
    'removes a passkey',
    4,
    { ...FACTOR, targets: ({ model }) => model.live('passkey') },
    (acting, way) => removeWay(acting, way, `${ME}/passkeys/${way.secret._id}`),
  ),

  own(
    'unlinks a provider',
    6,
    { needsCode: true, targets: ({ model }) => model.live('provider') },
    (acting, way) => removeWay(acting, way, `${ME}/providers/google`),
  ),

  own(
    'turns TOTP off',
    8,
    { ...FACTOR, targets: ({ model }) => model.live('totp') },
    async ({ model, visitor, proof }) => {
      await done(visitor.delete(`${ME}/totp`, proof));
      model.remove(['totp']);
    },
  ),

  own(
    'deletes a key',
    5,
    { targets: ({ model }) => model.live('key') },
    async ({ model, visitor }, key) => {
      await done(visitor.delete(`${ME}/keys/${key.id}`));
      model.removeKey(key);
    },
  ),

  own('ends the other sessions', 2, {}, async ({ model, session, visitor }) => {
    await done(visitor.delete('/api/sessions'));
    model.remove(['session'], [session]);
  }),

  ...[false, true].map((isNew) =>
    own(
      `secures their account${isNew ? ' with a new password' : ''}`,
      2,
      { needsCode: true },
      async ({ model, world, session, visitor, proof }) => {
        const password = isNew ? world.unique('oatmeal') : undefined;
        const report = await done(visitor.post(`${ME}/secure`, { ...proof, password }));
        if (isNew) model.setPassword(session.holder, password);
        checkSecuring(model, report, session);
      },
    ),
  ),
];
