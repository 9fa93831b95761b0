// Is loaded first in each `sitewire` process that a test starts. Finding and compiling the 2,000 modules is much of the
// work of such a process, so one that ends saves the result for the later ones. The file lasts for one run of Jest.
const { existsSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const Module = require('node:module');
const { dirname, isAbsolute } = require('node:path');
const { deserialize, serialize } = require('node:v8');
const { Script } = require('node:vm');

const FILE = process.env.TEST_CODE_CACHE;
const { paths, code } = existsSync(FILE) ? deserialize(readFileSync(FILE)) : { paths: {}, code: new Map() };
const newScripts = new Map();

Object.assign(Module._pathCache, paths);

const compile = Module.prototype._compile;
Module.prototype._compile = function (source, file, ...rest) {
  // A `Script` cannot import or export in the way of ES modules.
  const usesEsm = rest.includes('module') || /\bimport\(|^(#!|import |export )/m.test(source);
  // Code that is not from a file, such as that of a worker thread, has no absolute path.
  if (usesEsm || !isAbsolute(file)) return compile.call(this, source, file, ...rest);
  const script = new Script(Module.wrap(source), { filename: file, cachedData: code.get(file) });
  if (!code.has(file)) newScripts.set(file, script);
  const load = Module.createRequire(file);
  return script.runInThisContext().call(this.exports, this.exports, load, this, file, dirname(file));
};

process.on('exit', () => {
  // Saving takes longer than compiling a few modules.
  if (newScripts.size < 100) return;
  for (const [file, script] of newScripts) code.set(file, script.createCachedData());
  // Renamed into place, because other processes may be reading it.
  writeFileSync(`${FILE}.${process.pid}`, serialize({ paths: { ...Module._pathCache }, code }));
  renameSync(`${FILE}.${process.pid}`, FILE);
});
