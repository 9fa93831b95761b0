import type { Clock } from '../../libs/time';
import type * as application from '../application';
import type { Application, RunningServer } from '../application';
import { type Postgres, type Purpose, reachPostgres } from '../platform/database/postgres';
import { Environment } from '../platform/settings/environment';
import { Settings } from '../platform/settings/settings';

const LONGEST_STOP_MS = 12_000;

/** Starts the database and the server, as `sitewire serve` does. Stopping it stops both. */
export async function serve(environment: Environment, clock?: Clock): Promise<RunningServer> {
  const [postgres, { startServer }] = await prepare(new Settings(environment), 'server');
  try {
    const server = await startServer({ environment, postgres, clock });
    return { ...server, stop: () => server.stop().finally(() => postgres.release()) };
  } catch (error) {
    await postgres.release();
    throw error;
  }
}

export async function serveUntilStopped(): Promise<void> {
  const stopSignal = untilStopSignal();
  const environment = Environment.load();
  const server = await serve(environment);
  const { Logger } = await import('../platform/log.js');
  const logger = new Logger('Sitewire');
  // Without this handler, a bug in one feature would end the process, and no site would be watched.
  process.on('unhandledRejection', (error) => logger.error(error));
  const { databaseUrl, dataDir } = new Settings(environment);
  logger.log(`Ready at ${server.url}, with its data in ${databaseUrl ? 'your Postgres' : dataDir}`);
  // Printed without the logger, so that no log level can hide it.
  if (server.passwordLink)
    console.log(`\nSet the administrator's password (the link works once):\n  ${server.passwordLink}\n`);
  await stopSignal;
  logger.log('Stopping');
  await server.stop();
  process.exit(0);
}

/** Resolves at SIGTERM or Ctrl-C. If stopping then hangs, the process ends anyway: all state is in Postgres. */
export function untilStopSignal(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      setTimeout(() => process.exit(1), LONGEST_STOP_MS).unref();
      resolve();
    };
    process.on('SIGTERM', stop).on('SIGINT', stop);
  });
}

/** Gives a command-line tool the server's services, beside a running server or without one. */
export async function withServices<Result>(
  work: (services: Application) => Promise<Result>,
  purpose: Exclude<Purpose, 'server'> = 'tool',
): Promise<Result> {
  const environment = Environment.load();
  const [postgres, { openServices }] = await prepare(new Settings(environment), purpose);
  try {
    const services = await openServices({ environment, postgres });
    return await work(services).finally(() => services.stop());
  } finally {
    await postgres.release();
  }
}

/**
 * The embedded Postgres is made and started while the server's code is loaded. Both take about a second, so this file
 * must not import Nest or TypeORM at its top.
 */
async function prepare(settings: Settings, purpose: Purpose): Promise<[Postgres, typeof application]> {
  const reaching = reachPostgres(settings, purpose);
  // Connect first: loading the code blocks the process, on a slow machine for longer than the connection's time-out.
  if (settings.databaseUrl) await reaching;
  const [postgres, loaded, { Log, Logger }] = await Promise.all([
    reaching,
    import('../application.js'),
    import('../platform/log.js'),
  ]);
  Logger.overrideLogger(purpose === 'server' && new Log(settings));
  return [postgres, loaded];
}
