import { Injectable } from '@nestjs/common';
import { LessThan, MoreThan } from 'typeorm';
import { Clock, DAY, HOUR } from '../../../libs/time';
import { Database } from '../../platform/database/database';
import { mapPage, type Page, paginate } from '../../platform/http';
import { RecurringTasks } from '../../platform/recurring-tasks';
import { Secrets } from '../../platform/secrets/secrets';
import { storable } from '../../platform/text';
import { SitesService } from '../../sites/sites.service';
import { GatewayLogEntry, type Path, type Reason } from './log-entry.entity';
import type { LogEntryView, LogQuery } from './log.schema';

export type Passage = Pick<GatewayLogEntry, 'path' | 'source'> &
  Partial<Omit<GatewayLogEntry, 'id' | 'at' | 'outcome' | 'reason'>>;

export interface Objection {
  reason: Reason;
  detail: string;
}

const KEPT_FOR = 90 * DAY;
const MOST_REFUSALS_AN_HOUR = 200;
const LONGEST_TEXT = 300;

/** What the gateway relayed and refused. Rate limits and copies are told from it, so they hold across servers. */
@Injectable()
export class GatewayLog {
  constructor(
    private readonly database: Database,
    private readonly sites: SitesService,
    private readonly secrets: Secrets,
    private readonly clock: Clock,
    tasks: RecurringTasks,
  ) {
    tasks.onOneServer('prune-gateway-log', DAY, () =>
      database.repository(GatewayLogEntry).delete({ at: LessThan(clock.fromNow(-KEPT_FOR)) }),
    );
  }

  async list({ limit, cursor, ...equal }: LogQuery): Promise<Page<LogEntryView>> {
    const query = this.database.repository(GatewayLogEntry).createQueryBuilder('entry').where(equal);
    const page = await paginate(query, { limit, cursor });
    const names = await this.sites.namesOf(page.items);
    return mapPage(page, (entry) => ({ ...entry, siteName: names.get(entry.siteId) ?? null }));
  }

  relayed(passage: Passage): Promise<void> {
    return this.insert({ cost: 1, ...passage, outcome: 'relayed' });
  }

  duplicate(passage: Passage): Promise<void> {
    return this.insert({ ...passage, outcome: 'duplicate', cost: 0 });
  }

  /** One source cannot fill the disk with its refusals. */
  async refused(passage: Passage, { reason, detail }: Objection): Promise<void> {
    const earlier = await this.recentRefusals(passage.path, passage.source);
    if (earlier >= MOST_REFUSALS_AN_HOUR) return;
    const last =
      earlier + 1 === MOST_REFUSALS_AN_HOUR ? ' Further refusals of this source are not listed for now.' : '';
    await this.insert({ ...passage, outcome: 'refused', reason, detail: detail + last, cost: 0 });
  }

  recentRefusals(path: Path, source: string): Promise<number> {
    const at = MoreThan(this.clock.fromNow(-HOUR));
    return this.database.repository(GatewayLogEntry).countBy({ path, source, outcome: 'refused', at });
  }

  /** What a source, or the whole path, has used in the last hour. Hold a lock from here until it is recorded. */
  async spent(path: Path, source?: string): Promise<number> {
    const at = MoreThan(this.clock.fromNow(-HOUR));
    const where = { path, outcome: 'relayed', at, ...(source === undefined ? {} : { source }) } as const;
    return (await this.database.repository(GatewayLogEntry).sum('cost', where)) ?? 0;
  }

  fingerprintOf(...parts: unknown[]): string {
    return this.secrets.sign('mail-gateway', JSON.stringify(parts));
  }

  hasRelayed(fingerprint: string, withinMs: number): Promise<boolean> {
    const at = MoreThan(this.clock.fromNow(-withinMs));
    return this.database.repository(GatewayLogEntry).existsBy({ fingerprint, outcome: 'relayed', at });
  }

  /** Only the latest counts: a fault that comes back after a normal screen is news. */
  async repeatsLatest({ path, source, sender, recipient, fingerprint }: Passage, withinMs: number): Promise<boolean> {
    const latest = await this.database.row<{ fingerprint: string }>(
      `SELECT fingerprint FROM gateway_log
       WHERE path = $1 AND source = $2 AND at > $3 AND sender = $4 AND recipient = $5 AND outcome = 'relayed'
       ORDER BY id DESC LIMIT 1`,
      [path, source, this.clock.fromNow(-withinMs), sender, recipient],
    );
    return latest !== undefined && latest.fingerprint === fingerprint;
  }

  mentions(path: Path, messageId: number): Promise<boolean> {
    return this.database.repository(GatewayLogEntry).existsBy({ path, messageId });
  }

  ofMail(path: Path, mailId: number): Promise<GatewayLogEntry[]> {
    return this.database.repository(GatewayLogEntry).findBy({ path, mailId });
  }

  private async insert({ sender, recipient, detail, ...entry }: Partial<GatewayLogEntry>): Promise<void> {
    await this.database.repository(GatewayLogEntry).insert({
      ...entry,
      at: this.clock.now(),
      sender: bounded(sender),
      recipient: bounded(recipient),
      detail: bounded(detail),
    });
  }
}

function bounded(text: string | null | undefined): string | null {
  return text ? storable(text.slice(0, LONGEST_TEXT)) : null;
}
