import { describeWith } from '../support/stores';
import { drill, FAULTS } from './faults';

for (const fault of FAULTS) {
  describeWith(...fault.needs)(fault.name, () => {
    test('loses no acknowledged write, revives no session and signs nobody out', async () => {
      const report = await drill(fault, true, process.env.TEST_MONGOD);
      expect(report.violations).toEqual([]);
      expect(Math.min(report.passwordChanges, report.spentCodes)).toBeGreaterThan(0);
    }, 240_000);
  });
}
