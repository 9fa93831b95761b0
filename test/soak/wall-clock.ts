import { writeFileSync } from 'node:fs';
import { eventually } from '../world/eventually';
import type { ServerProcess } from '../world/server-process';

const PROBE = `
  import { readFileSync } from 'node:fs';
  let offset = 0;
  process.on('SIGWINCH', () => {
    offset = Number(readFileSync(process.env.CLOCK_OFFSET_FILE, 'utf8'));
    console.log('Clock offset ' + offset);
  });
  const trueNow = Date.now;
  Date.now = () => trueNow() + offset;
  globalThis.Date = new Proxy(Date, {
    construct: (target, given, kind) => Reflect.construct(target, given.length > 0 ? given : [Date.now()], kind),
  });`;

/** For NODE_OPTIONS. It moves the wall clock of that process alone, and leaves its timers as they are. */
export const CLOCK_PROBE = `--import=data:text/javascript,${encodeURIComponent(PROBE)}`;

export function setWallClock(server: ServerProcess, offsetMs: number) {
  const from = server.output.length;
  writeFileSync(server.settings.CLOCK_OFFSET_FILE!, String(offsetMs));
  server.signal('SIGWINCH');
  return eventually(() => {
    if (!server.output.includes(`Clock offset ${offsetMs}\n`, from)) throw new Error('A clock cannot be set');
  });
}
