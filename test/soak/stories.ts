import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import type { Finding } from './audit';

/** The promise's property, with more stories than `npm test` plays, and other ones for each seed. */
export function playStories(seed: string, count: number): Finding {
  const env = {
    ...process.env,
    PROMISE_STORIES: String(count),
    PROPERTY_SEED: String(createHash('sha256').update(seed).digest().readInt32BE()),
  };
  const jest = [require.resolve('jest/bin/jest'), 'test/promise/promise.spec.ts'];
  const { status } = spawnSync(process.execPath, jest, { env, stdio: 'inherit' });
  const breaches = status === 0 ? [] : [`See the report above, made with PROPERTY_SEED=${env.PROPERTY_SEED}`];
  return { check: 'Every fault is told in time, and not too often', counts: `${count} stories`, breaches };
}
