import { MINUTE } from '../../src/lib/clock';
import { outage } from '../support/gates';
import { newEmbeddedStore, onBothStores } from '../support/stores';
import { RACES } from './races';
import { checkUnderFaults } from './run';
import { ID, startScene } from './scene';

/**
 * The journal is the same code on both stores, and a race takes ten times as long on MongoDB. So
 * there, these stand for each kind of write. `npm run test:model` runs every race on both.
 */
const ON_MONGODB = [
  'two owners leave',
  'an owner is deleted, and the other leaves',
  'two admins step down',
  'a role is made, and is deleted',
  'a permission is deleted, and is made anew and denied',
  'someone registers',
  'a session ends twice',
  'an organisation is deleted, and someone joins',
];

onBothStores((newStore) => {
  const runsAll = newStore === newEmbeddedStore || globalThis.LONG_MODEL;
  let scene;
  beforeAll(async () => (scene = await startScene(newStore)));
  afterAll(() => scene.close());

  test.each(runsAll ? Object.keys(RACES) : ON_MONGODB)(
    'rules and events hold under a fault at any store call when %s',
    (name) => checkUnderFaults(scene, RACES[name]),
    10 * MINUTE,
  );

  test('an instance that pauses while it takes over sends no event for a change that was not made', async () => {
    const { faulty, sound } = scene;
    const setsPhone = (name) => [name, 'put', `/api/users/${ID.cai}`, { phone: '1' }];
    await scene.reset(['root', 'eve']);
    let isLost = false;
    scene.gate.pass = (name, call) => {
      isLost ||= name === 'users.update';
      return isLost ? Promise.reject(outage()) : call();
    };
    await scene.send(faulty, setsPhone('root'));

    scene.wait();
    scene.gate.pass = async (name, call) => {
      if (name === 'users.findByIds') await scene.send(sound, setsPhone('eve'));
      return call();
    };
    await faulty.services.finisher.finishOverdue();
    scene.gate.open();
    expect((await scene.outcome()).events).toEqual([[expect.stringContaining('eve@')]]);
  });
});
