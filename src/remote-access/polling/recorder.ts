import { Injectable, Logger } from '@nestjs/common';
import { type Cancel, Clock, SECOND } from '../../../libs/time';
import { SilenceWatch } from '../../alarms/rules/silence/silence-watch';
import { Pipeline } from '../../pipeline/pipeline';
import { Database, isTransient } from '../../platform/database/database';
import { storable } from '../../platform/text';
import { Wakeable } from '../../platform/wakeable';
import { SitesService } from '../../sites/sites.service';
import type { DeviceData, UnaskedFrame } from '../link-protocol';
import type { LineDevice } from '../lines/line-device';
import { StoredFrame } from '../links/link.entity';
import { type HealthNews, LinkAlarms } from './link-alarms';

export interface Entry extends DeviceData {
  /** The end of a poll, with its problem or null. */
  polled?: { at: Date; problem: string | null };
  health?: HealthNews;
  unasked?: Omit<UnaskedFrame, 'message'>;
}
type Stamped = Entry & { at: Date };

const WRITERS = 4;
const MOST_WAITING = 20_000;
const MOST_WAITING_OF_A_SITE = 200;
const KEPT_FRAMES = 200;
/** A site that is polled more often than this has several polls stored in one transaction. */
const GATHERING_MS = SECOND;

/** Stores what lines have found, beside them, so that no line waits for the database. */
@Injectable()
export class Recorder {
  private readonly logger = new Logger('Polling');
  private readonly waiting = new Map<LineDevice, Stamped[]>();
  private readonly timers = new Map<LineDevice, Cancel>();
  private readonly due = new Set<LineDevice>();
  private readonly writtenAt = new WeakMap<LineDevice, Date>();
  private readonly busy = new Map<LineDevice, Promise<void>>();
  private readonly conditionsOf = new WeakMap<LineDevice, string>();
  private readonly writers: Wakeable[];
  private readonly stopping = new AbortController();
  private count = 0;

  constructor(
    private readonly database: Database,
    private readonly sites: SitesService,
    private readonly silence: SilenceWatch,
    private readonly pipeline: Pipeline,
    private readonly alarms: LinkAlarms,
    private readonly clock: Clock,
  ) {
    const write = (): Promise<void> => database.detached(() => this.writeDue());
    this.writers = Array.from({ length: WRITERS }, () => new Wakeable(write, (error) => this.logger.error(error)));
  }

  add(station: LineDevice, entry: Entry): void {
    const entries = this.waiting.get(station) ?? [];
    entries.push({ ...entry, at: this.clock.now() });
    this.waiting.set(station, entries);
    this.count += 1;
    if (entries.length > 1) return;
    const writtenAt = this.writtenAt.get(station);
    const waitMs = writtenAt ? Math.min(GATHERING_MS - this.clock.steady.since(writtenAt), GATHERING_MS) : 0;
    this.timers.get(station)?.();
    const cancel = this.clock.after(waitMs, () => {
      this.timers.delete(station);
      this.due.add(station);
      for (const writer of this.writers) writer.wake();
    });
    this.timers.set(station, cancel);
  }

  /** Polling slows down to what the database can take, rather than fill the memory. */
  isBehind(station: LineDevice): boolean {
    return this.count >= MOST_WAITING || (this.waiting.get(station)?.length ?? 0) >= MOST_WAITING_OF_A_SITE;
  }

  /** Resolves once all that is known of the station has been stored. */
  async flush(station: LineDevice): Promise<void> {
    while (this.busy.has(station)) await this.busy.get(station);
    const entries = this.waiting.get(station);
    if (!entries) return;
    this.waiting.delete(station);
    this.writtenAt.set(station, this.clock.steady.now());
    const written = this.persist(station, entries).finally(() => {
      this.busy.delete(station);
      this.count -= entries.length;
    });
    this.busy.set(station, written);
    await written;
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    for (const cancel of this.timers.values()) cancel();
    await Promise.all(this.writers.map((writer) => writer.stop()));
    for (const station of this.waiting.keys()) await this.flush(station);
  }

  private async writeDue(): Promise<void> {
    for (const station of this.due) {
      this.due.delete(station);
      await this.flush(station);
    }
  }

  private async persist(station: LineDevice, entries: Stamped[]): Promise<void> {
    for (;;) {
      try {
        const conditions = await this.database.transaction(() => this.write(station, entries));
        if (conditions) this.conditionsOf.set(station, conditions);
        return;
      } catch (error) {
        if (!isTransient(error)) return this.logger.error(error);
        if (this.stopping.signal.aborted) return;
        await this.clock.sleep(2 * SECOND, this.stopping.signal);
      }
    }
  }

  private async write(station: LineDevice, entries: Stamped[]): Promise<string | undefined> {
    const { link } = station.plan;
    const site = await this.sites.lock(link.id);
    if (!site) return undefined;
    const last = entries.findLast(({ polled }) => polled)?.polled;
    const answered = entries.findLast(({ polled }) => polled?.problem === null)?.at;
    // No row means that the link was removed, switched off or moved meanwhile, and its alarms withdrawn.
    const current = await this.database.row(
      `INSERT INTO link_states AS old (site_id, polled_at, answered_at, problem, memory)
       SELECT id, $3, $4, $5, $6 FROM site_links WHERE id = $1 AND line_name = $2 AND enabled
       ON CONFLICT (site_id) DO UPDATE SET polled_at = coalesce($3, old.polled_at), memory = $6,
         answered_at = coalesce($4, old.answered_at), problem = CASE WHEN $3 IS NULL THEN old.problem ELSE $5 END
       RETURNING site_id`,
      [site.id, link.lineName, last?.at, answered, last?.problem && storable(last.problem), station.memory],
    );
    if (!current) return undefined;
    if (answered) await this.silence.noteHeard([{ siteId: site.id, at: answered }]);

    const polls = entries.filter(({ values = [], inputs }) => values.length > 0 || inputs?.size);
    await this.pipeline.takePolls(polls.map(({ at, values, inputs }) => ({ siteId: site.id, at, values, inputs })));
    let known = this.conditionsOf.get(station);
    for (const { at, conditions, events = [], health, unasked } of entries) {
      const keys = conditions && JSON.stringify(conditions.map(({ key }) => key));
      if (conditions && keys !== known) await this.alarms.setConditions(site.id, conditions);
      known = keys ?? known;
      for (const event of events) await this.alarms.noteEvent(site.id, event);
      if (health) await this.alarms.tell(link, health);
      if (unasked) await this.keepFrame({ siteId: site.id, at, ...unasked });
    }
    return known;
  }

  private async keepFrame(frame: Omit<StoredFrame, 'id'>): Promise<void> {
    await this.database.repository(StoredFrame).insert(frame);
    await this.database.rows(
      `DELETE FROM unasked_frames WHERE id IN
       (SELECT id FROM unasked_frames WHERE site_id = $1 ORDER BY well_formed DESC, id DESC OFFSET $2)`,
      [frame.siteId, KEPT_FRAMES],
    );
  }
}
