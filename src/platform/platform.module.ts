import { type DynamicModule, Global, Module } from '@nestjs/common';
import { APP_FILTER, APP_INTERCEPTOR } from '@nestjs/core';
import { ScheduleModule } from '@nestjs/schedule';
import { Clock } from '../../libs/time';
import { ChangesController } from './changes.controller';
import { ClockWatch } from './clock-watch';
import { Connections } from './database/connections';
import { Coordination } from './database/coordination';
import { Database } from './database/database';
import { OwnerCalls } from './database/owner-calls';
import { WriteWatch } from './database/write-watch';
import { Events } from './events/events';
import { HealthController } from './health.controller';
import { ReplyInterceptor } from './http/operation';
import { ProblemFilter } from './http/problem.filter';
import { Jobs } from './jobs/jobs';
import { Lifecycle } from './lifecycle';
import { RecurringTasks } from './recurring-tasks';
import { Secrets } from './secrets/secrets';
import { Environment } from './settings/environment';
import { Installation } from './settings/installation';
import { InstallationController } from './settings/installation.controller';
import { Preferences } from './settings/preferences';
import { ServerName } from './settings/server-name';
import { Settings } from './settings/settings';
import { Warnings, WarningsController } from './warnings';

/** The services that are made before Nest starts. */
interface PrebuiltServices {
  environment: Environment;
  settings: Settings;
  clock: Clock;
  secrets: Secrets;
  database: Database;
  connections: Connections;
}

@Global()
@Module({})
export class PrebuiltModule {
  static of({ environment, settings, clock, secrets, database, connections }: PrebuiltServices): DynamicModule {
    const providers = [
      { provide: Environment, useValue: environment },
      { provide: Settings, useValue: settings },
      { provide: Clock, useValue: clock },
      { provide: Secrets, useValue: secrets },
      { provide: Database, useValue: database },
      { provide: Connections, useValue: connections },
    ];
    return { module: PrebuiltModule, providers, exports: providers };
  }
}

const work = [Coordination, Jobs, Events, RecurringTasks, Lifecycle, OwnerCalls, ClockWatch, WriteWatch];
const services = [...work, Preferences, Installation, Warnings, ServerName];

@Global()
@Module({
  imports: [ScheduleModule.forRoot()],
  controllers: [HealthController, ChangesController, InstallationController, WarningsController],
  providers: [
    ...services,
    { provide: APP_FILTER, useClass: ProblemFilter },
    { provide: APP_INTERCEPTOR, useClass: ReplyInterceptor },
  ],
  exports: services,
})
export class PlatformModule {}
