/** Says what was skipped and why. In CI, a skipped test fails the run. */
export default class SkipReporter {
  onRunComplete(_contexts, { numPassedTests, numFailedTests, numPendingTests }) {
    const reasons = process.env.TEST_MISSING?.split('\n').filter(Boolean) ?? [];
    if (numPendingTests > 0) for (const reason of reasons) console.error(`SKIPPED. ${reason}`);
    console.error(`${numPassedTests} passed, ${numFailedTests} failed, ${numPendingTests} skipped`);
    if (numPendingTests > 0 && process.env.CI && process.env.CI !== 'false') {
      this.error = new Error('Tests were skipped, which is a failure in CI.');
      console.error(this.error.message);
    }
  }

  getLastError() {
    return this.error;
  }
}
