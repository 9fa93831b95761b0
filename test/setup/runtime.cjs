const { readFileSync } = require('node:fs');
const Module = require('node:module');
const { join, sep } = require('node:path');
const { default: Runtime } = require('jest-runtime');

const TEST_FOLDER = join(__dirname, '..') + sep;
const sourceMaps = new Map();

// A dynamic import has to name the compiled file, so `./x.js` in a TypeScript file means `./x.ts`.
const resolveFilename = Module._resolveFilename;
Module._resolveFilename = (request, parent, ...rest) => {
  const isFromTypeScript = request.startsWith('.') && parent?.filename?.endsWith('.ts');
  return resolveFilename.call(Module, isFromTypeScript ? request.replace(/\.js$/, '.ts') : request, parent, ...rest);
};

/**
 * Loads modules with Node's own `require`, so that a worker loads the server and its packages only once. Jest would
 * load them again for each spec file, which takes several seconds each time. The price: `jest.mock` does not work.
 */
module.exports = class LoadOnceRuntime extends Runtime {
  #testPath;

  constructor(config, environment, resolver, transformer, cacheFS, coverageOptions, testPath, globalConfig) {
    super(config, environment, resolver, transformer, cacheFS, coverageOptions, testPath, globalConfig);
    this.#testPath = testPath;
    require.extensions['.ts'] = (module, file) => {
      const { code, sourceMapPath } = transformer.transform(file, coverageOptions, readFileSync(file, 'utf8'));
      sourceMaps.set(file, sourceMapPath);
      module._compile(code, file);
    };
    forgetTestCode();
  }

  requireModule(from, name = from) {
    return Module.createRequire(from)(name);
  }

  requireInternalModule(from, name) {
    return this.requireModule(from, name);
  }

  setGlobalsForRuntime(globals) {
    super.setGlobalsForRuntime(globals);
    globalThis.jest = this.requireModuleOrMock(this.#testPath, '@jest/globals').jest;
  }

  getSourceMaps() {
    return sourceMaps;
  }
};

/** Helpers register hooks as they load, and jest-circus keeps the tests of one file: both must load again. */
function forgetTestCode() {
  for (const file of Object.keys(require.cache)) {
    const isHelper = file.startsWith(TEST_FOLDER) && file.endsWith('.ts');
    if (isHelper || file.endsWith('.spec.ts') || file.endsWith('jestAdapterInit.js')) {
      Reflect.deleteProperty(require.cache, file);
    }
  }
  Reflect.deleteProperty(globalThis, Symbol.for('EVENT_HANDLERS'));
}
