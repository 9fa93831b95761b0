import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { runningPostmaster } from '../platform/database/embedded/cluster';
import { admit, makeDataDir, postgresAccount } from '../platform/database/embedded/folders';
import { SetupError } from '../platform/errors';
import { Environment } from '../platform/settings/environment';
import { Settings } from '../platform/settings/settings';

const MARK = 'made-by-sitewire-demo';
// The programs of Postgres are kept, because copying them again would slow the start.
const KEPT = [MARK, 'postgres-programs'];
const REMEDY = 'or set SITEWIRE_DATA_DIR to another folder.';

/** An empty data folder: `demo` in the one that SITEWIRE_DATA_DIR names, or else beside the usual one. */
export function freshFolder(environment: Environment): string {
  const [SITEWIRE_DATA_DIR, XDG_DATA_HOME] = ['SITEWIRE_DATA_DIR', 'XDG_DATA_HOME'].map((name) =>
    environment.read(name, z.string().optional()),
  );
  const { dataDir } = new Settings(new Environment({ SITEWIRE_DATA_DIR, XDG_DATA_HOME }));
  const folder = SITEWIRE_DATA_DIR ? join(dataDir, 'demo') : `${dataDir}-demo`;
  makeDataDir(folder);
  const entries = readdirSync(folder);
  if (entries.length > 0 && !existsSync(join(folder, MARK))) {
    throw new SetupError(`The demo did not make ${folder}, so it will not empty it. Move it away, ${REMEDY}`);
  }
  if (runningPostmaster(join(folder, 'postgres'))) {
    throw new SetupError(`Another demo is using ${folder}. Stop it, ${REMEDY}`);
  }
  for (const entry of entries.filter((name) => !KEPT.includes(name))) {
    rmSync(join(folder, entry), { recursive: true, force: true, maxRetries: 5 });
  }
  writeFileSync(join(folder, MARK), 'Each start of `sitewire demo` empties this folder.\n');
  if (SITEWIRE_DATA_DIR) admit(postgresAccount(), dataDir);
  return folder;
}
