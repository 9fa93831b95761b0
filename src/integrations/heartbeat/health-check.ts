import { Injectable } from '@nestjs/common';
import { Clock, MINUTE } from '../../../libs/time';
import type { Alarm } from '../../alarms/alarm.entity';
import { AlarmsService } from '../../alarms/alarms.service';
import { ESCALATION_LANE } from '../../escalation/escalation.jobs';
import { INTAKE_LANE } from '../../messages/inbox/intake-jobs';
import { ModemHealth } from '../../modems/health/modem-health';
import { Database } from '../../platform/database/database';
import { WriteWatch } from '../../platform/database/write-watch';
import { eventLaneOf } from '../../platform/events/events';
import { MAIN_LANE } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { SELF_TEST_ALARM } from '../../self-test/self-test-alarms';
import { lastSentMail } from '../integrations.queries';

const STALLED_AFTER = 2 * MINUTE;

/** The lanes that lie between a site's message and the notice to a person. */
const ALARM_LANES = [INTAKE_LANE.name, MAIN_LANE.name, eventLaneOf('escalation'), ESCALATION_LANE.name];

/** Checks whether Sitewire can do its work: receive the sites' messages, process them, and tell people. */
@Injectable()
export class HealthCheck {
  constructor(
    private readonly database: Database,
    private readonly modems: ModemHealth,
    private readonly writes: WriteWatch,
    private readonly alarms: AlarmsService,
    private readonly jobs: Jobs,
    private readonly clock: Clock,
  ) {}

  /** A sentence that says what is wrong, or undefined if all is well. */
  async problem(): Promise<string | undefined> {
    if (this.writes.trouble?.answers) return 'The database cannot store anything.';
    if (await this.hasNoWorkingModem()) return 'No modem works.';
    if ((await this.workDelayMs()) > STALLED_AFTER) return 'Work has been waiting for more than two minutes.';
    const alarms = await this.alarms.activeOf(null);
    if (alarms.some(({ key }) => key.startsWith('job:'))) return 'A task keeps failing.';
    if (await this.isMailFailing(alarms)) return 'Mail is not getting through.';
    return alarms.some(({ key }) => key.startsWith(SELF_TEST_ALARM)) ? 'The self-test has failed.' : undefined;
  }

  /** How long the oldest job that an alarm may depend on has been due. */
  async workDelayMs(): Promise<number> {
    const backlogs = (await this.jobs.backlogs()).filter(({ lane }) => ALARM_LANES.includes(lane));
    return Math.max(0, ...backlogs.map(({ dueSince }) => this.clock.since(dueSince)));
  }

  private async hasNoWorkingModem(): Promise<boolean> {
    const modems = (await this.modems.all()).filter(({ enabled }) => enabled);
    // A land line receives no SMS, so it counts only where there is no GSM modem.
    const gsmModems = modems.filter(({ line }) => line.kind === 'gsm');
    const receivers = gsmModems.length > 0 ? gsmModems : modems;
    return receivers.length > 0 && !receivers.some(({ working }) => working);
  }

  /** A refused address counts until some mail gets through, because the alarm about it may reach nobody either. */
  private async isMailFailing(alarms: Alarm[]): Promise<boolean> {
    if (alarms.some(({ key }) => key === 'mail:server')) return true;
    const refusals = alarms.filter(({ key }) => key.startsWith('mail:recipient:'));
    if (refusals.length === 0) return false;
    const sentAt = (await this.database.first(lastSentMail()))?.sentAt;
    return refusals.some(({ raisedAt }) => !sentAt || raisedAt > sentAt);
  }
}
