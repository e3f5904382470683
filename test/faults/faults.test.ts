import { MINUTE } from '../../src/lib/clock';
import { onBothStores } from '../support/stores';
import { RACES } from './races';
import { checkUnderFaults } from './run';
import { startScene } from './scene';

onBothStores((newStore) => {
  let scene;
  beforeAll(async () => (scene = await startScene(newStore)));
  afterAll(() => scene.close());

  test.each(Object.keys(RACES))(
    'rules and events hold under a fault at any store call when %s',
    (name) => checkUnderFaults(scene, RACES[name]),
    10 * MINUTE,
  );
});
