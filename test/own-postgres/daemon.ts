import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { postgresAccount } from '../../src/platform/database/embedded/folders';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Starts a program that will not run as root, and waits until it logs `ready`. Gives the way to stop it. */
export async function startDaemon(program: string, args: string[], ready: RegExp, stopSignal: NodeJS.Signals) {
  const child = spawn(program, args, { ...postgresAccount(), cwd: '/', env: {}, stdio: ['ignore', 'ignore', 'pipe'] });
  const ended = new Promise((resolve) => child.on('close', resolve));
  let log = '';
  await new Promise<void>((resolve, reject) => {
    child.stderr.on('data', (chunk) => ready.test((log += chunk)) && resolve());
    child.on('error', reject).on('close', () => reject(new Error(`${program} ended: ${log}`)));
  });
  return async () => {
    child.kill(stopSignal);
    await ended;
  };
}
