import { availableParallelism } from 'node:os';

const swc = {
  jsc: {
    target: 'es2022',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false },
  },
  module: { type: 'commonjs' },
};

const shared = {
  transform: { '\\.ts$': ['@swc/jest', swc] },
  modulePathIgnorePatterns: ['<rootDir>/dist'],
  runtime: '<rootDir>/test/setup/runtime.cjs',
  testEnvironment: '<rootDir>/test/setup/environment.cjs',
  // Node's own streams and sockets need the real one.
  fakeTimers: { doNotFake: ['nextTick'] },
  setupFiles: ['<rootDir>/test/setup/seed.ts'],
};

export default {
  testTimeout: 120_000,
  // Tests wait for about half of their time, so each core gets two workers. Each worker needs about 25 connections to
  // Postgres, and one at DATABASE_URL usually allows 100.
  maxWorkers: Math.min(2 * availableParallelism(), process.env.DATABASE_URL ? 3 : 8),
  testSequencer: '<rootDir>/test/setup/sequencer.cjs',
  workerIdleMemoryLimit: '1GB',
  // On a busy machine, a worker with nothing left to do can need more than Jest's half second to end.
  workerGracefulExitTimeout: 5000,
  projects: [
    { ...shared, displayName: 'unit', testMatch: ['<rootDir>/{libs,src}/**/*.spec.ts'] },
    {
      ...shared,
      displayName: 'server',
      testMatch: ['<rootDir>/test/**/*.spec.ts'],
      globalSetup: '<rootDir>/test/setup/start-postgres.ts',
      globalTeardown: '<rootDir>/test/setup/stop-postgres.ts',
    },
  ],
};
