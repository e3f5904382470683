import Sequencer from '@jest/test-sequencer';

/** Jest starts with the largest files, but these small ones take longest. Run last, they would run alone. */
const SLOWEST = /\/(faults|package|account-model|two-tabs|access-matrix|examples)\.test\.ts$/;

export default class SlowestFirst extends Sequencer {
  sort(tests) {
    const isSlow = ({ path }) => Number(SLOWEST.test(path));
    return super.sort(tests).sort((one, other) => isSlow(other) - isSlow(one));
  }
}
