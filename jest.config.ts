/** @jest-config-loader esbuild-register */
import type { Config } from 'jest';

export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  modulePathIgnorePatterns: ['<rootDir>/test/bench/', '<rootDir>/.cache/'],
  transform: {
    '\\.ts$|oauth4webapi.*\\.js$': ['ts-jest', { tsconfig: '<rootDir>/test/tsconfig.json' }],
  },
  // An ES module, which only the tests of providers load.
  transformIgnorePatterns: ['/node_modules/(?!oauth4webapi/)'],
  globalSetup: '<rootDir>/test/support/global-setup.ts',
  globalTeardown: '<rootDir>/test/support/global-teardown.ts',
  reporters: ['default', '<rootDir>/test/support/skip-reporter.mjs'],
  // Generous, because no test here is about speed.
  testTimeout: 90_000,
  testSequencer: '<rootDir>/test/support/sequencer.mjs',
  // Many tests wait on other processes, so three workers are worth having even on two cores.
  maxWorkers: 3,
  // Each test file leaves an async hook in its worker, which slows every later promise there.
  // This limit replaces a worker after a few files.
  workerIdleMemoryLimit: '300MB',
} satisfies Config;
