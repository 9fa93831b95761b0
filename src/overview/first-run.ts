import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { Alarm } from '../alarms/alarm.entity';
import { AlarmsService } from '../alarms/alarms.service';
import { Database } from '../platform/database/database';
import type { Actor } from '../platform/http';
import { Preferences } from '../platform/settings/preferences';
import type { FirstRunChanges, FirstRunView, TestAlarm } from './overview.schema';

const guide = { name: 'first-run', schema: z.object({ dismissed: z.boolean().default(false) }) };
const latestTest = { name: 'test-alarm', schema: z.object({ id: z.int().nullable().default(null) }) };

@Injectable()
export class FirstRun {
  constructor(
    private readonly database: Database,
    private readonly preferences: Preferences,
    private readonly alarms: AlarmsService,
  ) {}

  async get(): Promise<FirstRunView> {
    const { id } = await this.preferences.get(latestTest);
    const isKept = id !== null && (await this.alarms.withIds([id])).length > 0;
    return { ...(await this.preferences.get(guide)), testAlarmId: isKept ? id : null };
  }

  async change(changes: FirstRunChanges): Promise<FirstRunView> {
    await this.preferences.set(guide, changes);
    return this.get();
  }

  raiseTestAlarm(actor: Actor, { priority }: TestAlarm): Promise<Alarm> {
    return this.database.transaction(async () => {
      const alarm = await this.alarms.raise({
        // It belongs to no site, so that it cannot set off a site's rule and move machinery.
        siteId: null,
        // A new key each time, since nobody is told when an open alarm repeats.
        key: `test:${randomUUID()}`,
        name: 'Test alarm',
        priority,
        ends: 'on-acknowledgement',
        detail: `${actor.name} raised this to test who is told. Nothing is wrong.`,
      });
      await this.preferences.set(latestTest, { id: alarm.id });
      return alarm;
    });
  }
}
