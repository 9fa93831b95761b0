import { Controller, Get } from '@nestjs/common';
import { z } from 'zod';
import { Database } from './database/database';
import { nothing } from './database/database.queries';
import { WriteWatch } from './database/write-watch';
import { Unavailable } from './errors';
import { Operation } from './http';
import { Lifecycle } from './lifecycle';

const healthSchema = z.object({ status: z.literal('ok') });
type Health = z.output<typeof healthSchema>;

@Controller('health')
export class HealthController {
  constructor(
    private readonly database: Database,
    private readonly writes: WriteWatch,
    private readonly lifecycle: Lifecycle,
  ) {}

  @Get('live')
  @Operation({ summary: 'Tell that the process runs', access: 'public', returns: healthSchema })
  live(): Health {
    return { status: 'ok' };
  }

  @Get('ready')
  @Operation({ summary: 'Tell that it has started and can store', access: 'public', returns: healthSchema })
  async ready(): Promise<Health> {
    if (!this.lifecycle.hasStarted) throw new Unavailable('Sitewire is still starting.');
    await this.database.run(nothing());
    if (this.writes.trouble?.answers) throw new Unavailable('The database cannot store anything.');
    return { status: 'ok' };
  }
}
