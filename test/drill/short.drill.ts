import { describeWith } from '../support/stores';
import { drill, FAULTS } from './faults';
import { isRightAgain } from './load';

test('a spent code is excused only while a later step has the same digits', () => {
  // This secret gives these digits at both times.
  const [code, enrolledAt, again] = ['145290', 1797848115064, 1798155840000];
  const totp = { secret: 'MMIEBSOVSXUZQXDIXUFTO7YVOMEDX4MX', enrolledAt };
  const excused = (time) =>
    [-3, -2, -1, 0, 1, 2].filter((steps) => isRightAgain(code, totp, time + steps * 30_000));
  expect(excused(enrolledAt)).toEqual([]);
  expect(excused(again)).toEqual([-2, -1, 0, 1]);
});

for (const fault of FAULTS) {
  describeWith(...fault.needs)(fault.name, () => {
    test('loses no acknowledged write, revives no session and signs nobody out', async () => {
      const report = await drill(fault, true, process.env.TEST_MONGOD);
      expect(report.violations).toEqual([]);
      expect(Math.min(report.passwordChanges, report.spentCodes)).toBeGreaterThan(0);
    }, 240_000);
  });
}
