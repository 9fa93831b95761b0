import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { Clock, MINUTE } from '../../libs/time';
import { MaintenanceService } from '../alarms/suppression/maintenance.service';
import { ClockWatch } from '../platform/clock-watch';
import { Database } from '../platform/database/database';
import { Conflict, Refusal } from '../platform/errors';
import type { JobQueue } from '../platform/jobs/job';
import { Jobs } from '../platform/jobs/jobs';
import type { Site } from '../sites/site.entity';
import { SitesService } from '../sites/sites.service';
import { CommandCarriers } from './carrier';
import { AUTOMATIC, Command } from './command.entity';
import { type CommandChange, CommandStore, type Report } from './command-store';
import { CommandPlanner } from './command-planner';
import { requestsOf } from './steps';

/** How long after the end of its validity a carrier may still be busy with a command. */
const GRACE = 5 * MINUTE;

/** What is left to a command whose age nobody knows, since the clock was set back. */
const LAST_WAIT = 5 * MINUTE;

const essenceOf = ({ steps, repeatable }: Pick<Command, 'steps' | 'repeatable'>): string =>
  JSON.stringify([repeatable, steps.map(({ label, text, target }) => [label, text, target])]);

/** Gives a site's commands to their carriers one at a time and in order, and keeps their deadlines. */
@Injectable()
export class CommandQueue {
  private readonly reviews: JobQueue<{ siteId: number }>;

  constructor(
    private readonly database: Database,
    private readonly store: CommandStore,
    private readonly planner: CommandPlanner,
    private readonly carriers: CommandCarriers,
    private readonly maintenance: MaintenanceService,
    private readonly clock: Clock,
    jobs: Jobs,
    clockWatch: ClockWatch,
    private readonly sites: SitesService,
  ) {
    clockWatch.setBack.subscribe((now) => this.shortenWaits(now));
    this.reviews = jobs.define('review-commands', ({ siteId }) => this.review(siteId));
    store.changed.subscribe((change) => this.planReviews(change));
    maintenance.began.subscribe(({ siteId }) => this.review(siteId));
  }

  /** Ends what has run out of time, and starts the next command if the way is free. Needs a transaction. */
  async review(siteId: number): Promise<void> {
    const site = await this.sites.lock(siteId);
    if (!site) return;
    for (const command of await this.openOf(siteId)) {
      if (!(await this.yieldToMaintenance(site, command))) await this.keepTime(site, command);
    }
    for (const command of await this.openOf(siteId)) {
      if (command.startedAt || (await this.putOff(site, command)) || (await this.start(site, command))) return;
    }
  }

  openOf(siteId: number): Promise<Command[]> {
    return this.database.repository(Command).find({ where: { siteId, endedAt: IsNull() }, order: { id: 'ASC' } });
  }

  /** Ends a command with this report if it is certain that nothing has left. The caller holds the site's row. */
  async withdraw(site: Site, command: Command, report: Report): Promise<boolean> {
    if (command.state !== 'queued') return false;
    const carrier = command.startedAt ? this.carriers.of(site, command) : undefined;
    if (carrier?.withdraw && !(await carrier.withdraw(command))) return false;
    await this.store.apply(command, report);
    return true;
  }

  /** Whether the site's profile still makes of its steps what it did when they were asked for. */
  async isCurrent(site: Site, command: Command): Promise<boolean> {
    if (command.ringSeconds !== null) return true;
    try {
      return essenceOf(await this.planner.orderOf(site, { steps: requestsOf(command.steps) })) === essenceOf(command);
    } catch (error) {
      if (error instanceof Refusal) return false;
      throw error;
    }
  }

  private async planReviews({ command, before }: CommandChange): Promise<void> {
    const { siteId, deadline, endedAt, expiresAt } = command;
    if (endedAt) {
      if (before && !before.endedAt) await this.reviews.add({ siteId });
    } else if (!before) await this.reviews.addAt({ siteId }, expiresAt);
    else if (deadline && deadline.getTime() !== before.deadline?.getTime())
      await this.reviews.addAt({ siteId }, deadline);
  }

  private shortenWaits(now: Date): Promise<void> {
    return this.database.repeatableTransaction(async () => {
      const end = new Date(now.getTime() + LAST_WAIT);
      const shortened = await this.database.rows<Pick<Command, 'siteId' | 'deadline'>>(
        `UPDATE commands SET expires_at = least(expires_at, $2), deadline = CASE WHEN deadline > $3 THEN $3 ELSE deadline END
         WHERE ended_at IS NULL AND created_at > $1 AND (expires_at > $2 OR deadline > $3)
         RETURNING site_id AS "siteId", deadline`,
        [now, end, new Date(end.getTime() + GRACE)],
      );
      for (const { siteId, deadline } of shortened) {
        await this.reviews.addAt({ siteId }, end);
        if (deadline) await this.reviews.addAt({ siteId }, deadline);
      }
    });
  }

  /** Somebody may have their hands in the machine, so only a person's command goes there. */
  private async yieldToMaintenance(site: Site, command: Command): Promise<boolean> {
    if (!AUTOMATIC.includes(command.origin) || !(await this.maintenance.isUnderway(site.id))) return false;
    return this.withdraw(site, command, {
      state: 'cancelled',
      problem: 'The site went out of service while it waited.',
    });
  }

  private async keepTime(site: Site, command: Command): Promise<void> {
    const now = this.clock.now();
    const expired: Report = { state: 'failed', problem: 'Its validity ran out before it could be sent.' };
    if (command.expiresAt <= now && (await this.withdraw(site, command, expired))) return;
    if (!command.deadline || command.deadline > now) return;
    const report = (await this.carriers.of(site, command)?.overdue?.(command)) ?? {
      state: 'unknown',
      problem: 'Nothing more was heard of it, and nobody knows whether it was carried out.',
    };
    await this.store.report(command.id, { ends: true, ...report });
  }

  private async putOff(site: Site, command: Command): Promise<boolean> {
    const notBefore = await this.carriers.of(site, command)?.notBefore?.(site);
    if (!notBefore || notBefore <= this.clock.now()) return false;
    await this.reviews.add({ siteId: site.id }, notBefore);
    return true;
  }

  private async start(site: Site, command: Command): Promise<boolean> {
    try {
      const carrier = this.carriers.of(site, command);
      if (!(await carrier?.serves(site, command))) throw new Conflict('The site is no longer reached in this way.');
      if (!(await this.isCurrent(site, command))) throw new Conflict('The profile was changed while it waited.');
      const links = await this.database.savepoint(async () => carrier?.start(site, command));
      const deadline = new Date(command.expiresAt.getTime() + GRACE);
      await this.store.apply(command, { state: 'queued', deadline }, { ...links, startedAt: this.clock.now() });
      return true;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      await this.store.apply(command, { state: 'failed', problem: error.message });
      return false;
    }
  }
}
