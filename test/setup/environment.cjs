const { AsyncLocalStorage } = require('node:async_hooks');
const { ModernFakeTimers } = require('@jest/fake-timers');
const { ModuleMocker } = require('jest-mock');

// Node copies the value of every storage that was ever used to each new promise, until that storage is disabled.
// Jest makes one for each spec file, so a worker would get slower with every file.
const usedStorages = new Set();
const { run } = AsyncLocalStorage.prototype;
AsyncLocalStorage.prototype.run = function (...args) {
  usedStorages.add(this);
  return run.apply(this, args);
};

/**
 * Gives the tests the worker's own globals instead of a sandbox, so that modules can stay loaded from one spec file to
 * the next (see runtime.cjs). Code also runs much faster this way, because a sandbox intercepts each use of a global.
 */
module.exports = class WorkerEnvironment {
  global = globalThis;
  moduleMocker = new ModuleMocker(globalThis);
  // Jest replaces these two for each spec file.
  #console = globalThis.console;
  #exit = process.exit;

  constructor({ projectConfig }) {
    this.fakeTimersModern = new ModernFakeTimers({ config: projectConfig, global: globalThis });
  }

  getVmContext() {
    return null;
  }

  async setup() {
    // Jest raises it to 100, which makes every error slow, also those that the code under test expects.
    Error.stackTraceLimit = 20;
  }

  async teardown() {
    this.fakeTimersModern.dispose();
    globalThis.console = this.#console;
    process.exit = this.#exit;
    for (const storage of usedStorages) storage.disable();
    usedStorages.clear();
    // jest-circus keeps the tests of each file under a new symbol, and with them all that they refer to.
    for (const key of Object.getOwnPropertySymbols(globalThis)) {
      if (key.description === 'JEST_STATE_SYMBOL') Reflect.deleteProperty(globalThis, key);
    }
  }
};
