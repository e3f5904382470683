import { HOUR, MINUTE, StoreClock } from '../../src/lib/clock';

const STORE_TIME = Date.UTC(2040, 0, 1);

/** A clock that has just heard from the store, on a machine whose two clocks the test moves. */
function alignedClock() {
  const machine = { wall: Date.UTC(2030, 0, 1), monotonic: 5000 };
  jest.spyOn(Date, 'now').mockImplementation(() => machine.wall);
  jest.spyOn(performance, 'now').mockImplementation(() => machine.monotonic);
  const clock = new StoreClock();
  clock.align(STORE_TIME, 1);
  return { clock, machine };
}

afterEach(() => jest.restoreAllMocks());

test("time goes on between two polls when the machine's clock is set back", () => {
  const { clock, machine } = alignedClock();
  machine.wall -= HOUR;
  machine.monotonic += 100;
  expect(clock.now()).toBe(STORE_TIME + 100);
});

test('time that the machine spent suspended counts', () => {
  const { clock, machine } = alignedClock();
  machine.wall += HOUR;
  expect(clock.now()).toBe(STORE_TIME + HOUR);
});

test('the next poll corrects a clock that was set forward', () => {
  const { clock, machine } = alignedClock();
  machine.wall += HOUR;
  clock.align(STORE_TIME + MINUTE, 1);
  expect(clock.now()).toBe(STORE_TIME + MINUTE);
});
