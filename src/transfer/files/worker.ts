import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { propertyOf } from '../../platform/errors';
import { unreadable } from './table';

const TIME_LIMIT_MS = 120_000;

export const DAMAGED = 'the workbook is damaged or incomplete. Open it in a spreadsheet and save it again';

/**
 * Runs the source of a function in a thread of its own, with limits on time and memory. It gets the input and
 * then the libraries. Reading a workbook takes seconds without a pause, and alarms must not wait for that.
 */
export async function runInWorker(source: string, input: object, libraries: string[]): Promise<unknown> {
  const script = `
    const { parentPort, workerData: { paths, input } } = require('node:worker_threads');
    const libraries = paths.map((path) => require(path));
    (async () => (${source})(input, ...libraries))()
      .then((output) => parentPort.postMessage(output), () => parentPort.postMessage(null));`;
  const workerData = { input, paths: libraries.map((name) => require.resolve(name)) };
  const worker = new Worker(script, { eval: true, workerData, resourceLimits: { maxOldGenerationSizeMb: 1024 } });
  try {
    const [output] = (await once(worker, 'message', { signal: AbortSignal.timeout(TIME_LIMIT_MS) })) as [unknown];
    if (output) return output;
  } catch (error) {
    if (!['ABORT_ERR', 'ERR_WORKER_OUT_OF_MEMORY'].includes(propertyOf(error, 'code') ?? '')) throw error;
    throw unreadable('the workbook takes too much time or memory to read. Save its one sheet as CSV');
  } finally {
    await worker.terminate();
  }
  throw unreadable(DAMAGED);
}
