import 'reflect-metadata';
import type { INestApplicationContext, Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { type Clock, SystemClock } from '../libs/time';
import { AppModule } from './app.module';
import { Connections } from './platform/database/connections';
import { connect } from './platform/database/data-source';
import { Database } from './platform/database/database';
import { migrate } from './platform/database/migrate';
import type { Postgres } from './platform/database/postgres';
import { messageOf, propertyOf, SetupError } from './platform/errors';
import { prepareWeb } from './platform/http/web';
import { Jobs } from './platform/jobs/jobs';
import { Lifecycle } from './platform/lifecycle';
import { PrebuiltModule } from './platform/platform.module';
import { loadSecretKey } from './platform/secrets/secret-key';
import { Secrets } from './platform/secrets/secrets';
import type { Environment } from './platform/settings/environment';
import { Installation } from './platform/settings/installation';
import { Settings } from './platform/settings/settings';
import { PasswordsService } from './users/passwords.service';

interface StartOptions {
  environment: Environment;
  postgres: Pick<Postgres, 'url'>;
  clock?: Clock;
}

export interface Application {
  get<Service>(service: Type<Service>): Service;
  stop(): Promise<void>;
}

export interface RunningServer extends Application {
  url: string;
  /** The one-time link, for as long as no administrator can log in. */
  passwordLink?: string;
}

const NEST_OPTIONS = { abortOnError: false, bodyParser: false, forceCloseConnections: true };

export function startServer(options: StartOptions): Promise<RunningServer> {
  return assemble(
    options,
    (root) => NestFactory.create<NestExpressApplication>(root, NEST_OPTIONS),
    async (app) => {
      const settings = app.get(Settings);
      prepareWeb(app, settings);
      await app.init();
      await listen(app, settings);
      // Before any alarm can be raised, so that the first administrator is there to be told.
      const link = await app.get(PasswordsService).firstLink();
      const lifecycle = app.get(Lifecycle);
      await lifecycle.serving.publish();
      lifecycle.hasStarted = true;
      // Last, so that the modems do not wait behind the jobs that fell due while the server was down.
      await app.get(Jobs).start();
      return { url: app.get(Installation).localUrl(), passwordLink: link?.url };
    },
  );
}

/** The same services for a command-line tool: nothing listens, no modem is opened and no job runs. */
export function openServices(options: StartOptions): Promise<Application> {
  return assemble(
    options,
    (root) => NestFactory.createApplicationContext(root, NEST_OPTIONS),
    () => Promise.resolve({}),
  );
}

async function assemble<App extends INestApplicationContext, Extra>(
  { environment, postgres, clock = new SystemClock() }: StartOptions,
  create: (root: Parameters<typeof NestFactory.create>[0]) => Promise<App>,
  start: (app: App) => Promise<Extra>,
): Promise<Application & Extra> {
  const settings = new Settings(environment);
  const secrets = new Secrets(loadSecretKey(environment, settings.dataDir));
  const connections = new Connections();
  const database = new Database(await connect(postgres.url, connections), postgres.url);
  let opened: App | undefined;
  const stop = async (): Promise<void> => {
    await opened?.close();
    await database.close();
  };
  try {
    await migrate(database.dataSource);
    const prebuilt = PrebuiltModule.of({ environment, settings, clock, secrets, database, connections });
    const app = await create({ module: AppModule, imports: [prebuilt] });
    opened = app;
    return { ...(await start(app)), get: (service) => app.get(service), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function listen(app: NestExpressApplication, { host, port }: Settings): Promise<void> {
  try {
    await app.listen(port, host);
  } catch (error) {
    const setting = ['EADDRINUSE', 'EACCES'].includes(propertyOf(error, 'code') ?? '') ? 'PORT' : 'HOST';
    throw new SetupError(`Setting ${setting}: cannot listen on ${host}:${port} (${messageOf(error)})`);
  }
}
