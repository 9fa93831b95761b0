import type { Application } from '../application';
import { newAutomationRuleSchema } from '../automation/rules/rules.schema';
import { RulesService } from '../automation/rules/rules.service';
import { newScheduleSchema } from '../automation/schedules/schedules.schema';
import { SchedulesService } from '../automation/schedules/schedules.service';
import type { NamedStep } from '../commands/commands.schema';
import { GROUPS } from './site-list';
import { type DemoSite, withScenario } from './fleet';

export interface DemoSchedule {
  id: number;
  name: string;
  group: string;
  cron: string;
  step: NamedStep;
}

const SCHEDULES: Omit<DemoSchedule, 'id'>[] = [
  { name: 'Night setback', group: GROUPS.heating, cron: '0 22 * * *', step: { command: 'Setpoint', value: 60 } },
  { name: 'Morning warm-up', group: GROUPS.heating, cron: '30 5 * * *', step: { command: 'Setpoint', value: 70 } },
  { name: 'Weekend watering', group: GROUPS.parks, cron: '0 19 * * 6', step: { command: 'Watering', value: true } },
];

export async function addAutomation(server: Application, fleet: DemoSite[]): Promise<DemoSchedule[]> {
  const schedules: DemoSchedule[] = [];
  for (const { step, ...timing } of SCHEDULES) {
    const { id } = await server
      .get(SchedulesService)
      .create(newScheduleSchema.parse({ ...timing, action: { steps: [step] } }));
    schedules.push({ id, step, ...timing });
  }
  await server.get(RulesService).create(
    newAutomationRuleSchema.parse({
      name: 'Start the standby pump',
      siteId: withScenario(fleet, 'fails-first').site.id,
      alarmName: 'Pump fault',
      when: 'raised',
      targetSiteId: withScenario(fleet, 'standby').site.id,
      action: { steps: [{ command: 'Pump', value: true }] },
    }),
  );
  return schedules;
}
