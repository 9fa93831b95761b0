import { Injectable } from '@nestjs/common';
import { IsNull, MoreThan } from 'typeorm';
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
import type { CommandUpdate } from './command-state';
import { CommandStore, REVIEW_COMMANDS } from './command-store';
import { CommandPlanner } from './command-planner';
import { requestsOf } from './steps';

/** How long after the end of its validity a carrier may still be busy with a command. */
const GRACE = 5 * MINUTE;

/** When the clock is set back, the age of a waiting command is unknown. It then stays valid for at most this long. */
const LAST_WAIT = 5 * MINUTE;

/** Equal for two commands that would do the same at the site. */
const signatureOf = ({ steps, repeatable }: Pick<Command, 'steps' | 'repeatable'>): string =>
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
    jobs.handle(REVIEW_COMMANDS, ({ siteId }) => this.review(siteId));
    this.reviews = jobs.queue(REVIEW_COMMANDS);
    maintenance.began.subscribe(({ siteId }) => this.review(siteId));
  }

  /** Ends what has run out of time, and starts the next command if the way is free. Needs a transaction. */
  async review(siteId: number): Promise<void> {
    const site = await this.sites.lock(siteId);
    if (!site) return;
    for (const command of await this.openOf(siteId)) {
      if (!(await this.cancelForMaintenance(site, command))) await this.endIfOverdue(site, command);
    }
    for (const command of await this.openOf(siteId)) {
      if (command.startedAt || (await this.postpone(site, command)) || (await this.start(site, command))) return;
    }
  }

  openOf(siteId: number): Promise<Command[]> {
    return this.database.repository(Command).find({ where: { siteId, endedAt: IsNull() }, order: { id: 'ASC' } });
  }

  /** Ends a command with this update if it is certain that nothing has left. The caller has locked the site. */
  async withdraw(site: Site, command: Command, update: CommandUpdate): Promise<boolean> {
    if (command.state !== 'queued') return false;
    const carrier = command.startedAt ? this.carriers.of(site, command) : undefined;
    if (carrier?.withdraw && !(await carrier.withdraw(command))) return false;
    return this.store.apply(command, update);
  }

  /** Whether the site's profile still gives the command's steps the texts and targets that they had at first. */
  async isCurrent(site: Site, command: Command): Promise<boolean> {
    if (command.ringSeconds !== null) return true;
    try {
      return (
        signatureOf(await this.planner.contentOf(site, { steps: requestsOf(command.steps) })) === signatureOf(command)
      );
    } catch (error) {
      if (error instanceof Refusal) return false;
      throw error;
    }
  }

  private shortenWaits(now: Date): Promise<void> {
    return this.database.repeatableTransaction(async () => {
      const end = new Date(now.getTime() + LAST_WAIT);
      const lastDeadline = new Date(end.getTime() + GRACE);
      const commands = this.database.repository(Command);
      const open = { endedAt: IsNull(), createdAt: MoreThan(now) };
      const affected = await commands.findBy(open);
      await commands.update({ ...open, expiresAt: MoreThan(end) }, { expiresAt: end });
      await commands.update({ ...open, deadline: MoreThan(lastDeadline) }, { deadline: lastDeadline });
      for (const siteId of new Set(affected.map((command) => command.siteId))) {
        for (const time of [end, lastDeadline]) await this.reviews.addAt({ siteId }, time);
      }
    });
  }

  /** Somebody may be working on the machine, so only a person may send commands to a site that is out of service. */
  private async cancelForMaintenance(site: Site, command: Command): Promise<boolean> {
    if (!AUTOMATIC.includes(command.origin) || !(await this.maintenance.isUnderway(site.id))) return false;
    return this.withdraw(site, command, {
      input: 'cancelled',
      problem: 'The site went out of service while it waited.',
    });
  }

  private async endIfOverdue(site: Site, command: Command): Promise<void> {
    const now = this.clock.now();
    const expired: CommandUpdate = { input: 'expired', problem: 'Its validity ran out before it could be sent.' };
    if (command.expiresAt <= now && (await this.withdraw(site, command, expired))) return;
    if (!command.deadline || command.deadline > now) return;
    const update = (await this.carriers.of(site, command)?.overdue?.(command)) ?? {
      input: 'in-doubt',
      problem: 'Nothing more was heard of it, and nobody knows whether it was carried out.',
    };
    await this.store.report(command.id, update);
  }

  private async postpone(site: Site, command: Command): Promise<boolean> {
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
      const ids = await this.database.savepoint(async () => carrier?.start(site, command));
      const deadline = new Date(command.expiresAt.getTime() + GRACE);
      await this.store.apply(command, { input: 'started', deadline }, { ...ids, startedAt: this.clock.now() });
      return true;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      await this.store.apply(command, { input: 'unsendable', problem: error.message });
      return false;
    }
  }
}
