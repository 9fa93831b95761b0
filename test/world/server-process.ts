import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { Api, TOKEN } from './api';

export const PROGRAM = join(__dirname, '../../dist/src/cli/main.js');

type Settings = Record<string, string | undefined>;

const { PATH, TEST_CODE_CACHE } = process.env;
/** Only Jest sets up the cache, so the benchmark measures a start without it. */
const NODE_FLAGS = TEST_CODE_CACHE ? ['--require', join(__dirname, '../setup/code-cache.cjs')] : [];

/** Runs the built `sitewire` command to its end, in `cwd`, with only these settings. */
export function runSitewire(args: string[], settings: Settings, cwd = '/') {
  return new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) => {
    const options = { cwd, env: { PATH, TEST_CODE_CACHE, ...settings } };
    execFile(process.execPath, [...NODE_FLAGS, PROGRAM, ...args], options, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

/** The built `sitewire serve` as a process of its own, to be killed and started again. */
export class ServerProcess {
  url = '';
  output = '';
  readonly api = new Api(() => this.url);
  private child?: ChildProcess;

  constructor(readonly settings: Settings) {}

  get pid() {
    return this.child?.pid;
  }

  get isRunning() {
    return this.child !== undefined && this.child.exitCode === null && this.child.signalCode === null;
  }

  /** Resolves when it is ready. */
  start() {
    const env = { PATH, TEST_CODE_CACHE, PORT: '0', SITEWIRE_API_TOKEN: TOKEN, ...this.settings };
    const child = spawn(process.execPath, [...NODE_FLAGS, PROGRAM, 'serve'], {
      cwd: '/',
      env,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    this.child = child;
    const from = this.output.length;
    return new Promise<void>((resolve, reject) => {
      let isReady = false;
      const read = (chunk: Buffer) => {
        this.output += chunk.toString();
        const url = !isReady && /Ready at (http[^,]+),/.exec(this.output.slice(from))?.[1];
        if (!url) return;
        this.url = url;
        isReady = true;
        resolve();
      };
      child.stdout.on('data', read);
      child.stderr.on('data', read);
      child.on('exit', (code, signal) => (this.output += `Ended with ${signal ?? code}\n`));
      child.on('close', () => reject(new Error(`The server ended: ${this.output.slice(from)}`)));
    });
  }

  kill() {
    return this.end('SIGKILL');
  }

  /** Resolves with its exit code. */
  stop() {
    return this.end('SIGTERM');
  }

  signal(signal: NodeJS.Signals) {
    this.child?.kill(signal);
  }

  private async end(signal: NodeJS.Signals) {
    const child = this.child;
    if (!child || !this.isRunning) return child?.exitCode;
    const exited = once(child, 'exit');
    child.kill(signal);
    // A frozen process would not act on it.
    child.kill('SIGCONT');
    await exited;
    return child.exitCode;
  }
}
