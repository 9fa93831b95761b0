import type { Observation } from '../../telemetry/observation';
import type { AlarmDoubt } from '../alarm.entity';
import type { AlarmsService, Occurrence } from '../alarms.service';

export type Facts = Pick<Occurrence, 'key' | 'name' | 'priority' | 'ends' | 'detail'>;

/** One observation's view of a site's alarms. It asks once which are active, so a quiet rule costs no query. */
export class SiteAlarms {
  private constructor(
    private readonly alarms: AlarmsService,
    readonly siteId: number,
    readonly source: Pick<Observation, 'at' | 'stamp' | 'messageId' | 'text'>,
    private readonly active: Map<string, AlarmDoubt | null>,
  ) {}

  /** The caller holds the site's row. */
  static async of(alarms: AlarmsService, siteId: number, observation: Observation): Promise<SiteAlarms> {
    const { at, stamp, messageId, text } = observation;
    const active = new Map((await alarms.activeOf(siteId)).map(({ key, doubt }) => [key, doubt]));
    return new SiteAlarms(alarms, siteId, { at, stamp, messageId, text }, active);
  }

  isActive(key: string): boolean {
    return this.active.has(key);
  }

  isInDoubt(key: string): boolean {
    return Boolean(this.active.get(key));
  }

  /** A message that says it again counts as a repeat. A poll, which says it every time, only ends a doubt. */
  async raise(facts: Facts, how: Pick<Occurrence, 'late' | 'mayBeOld'> = {}): Promise<void> {
    if (this.source.messageId === undefined && this.active.get(facts.key) === null) return;
    const alarm = await this.alarms.raise({ ...facts, ...this.source, ...how, siteId: this.siteId });
    this.active.set(facts.key, alarm.doubt);
  }

  async clear(key: string, { late, detail }: { late?: boolean; detail?: string } = {}): Promise<void> {
    if (this.isActive(key)) await this.alarms.recover({ siteId: this.siteId, key }, { ...this.source, late }, detail);
  }

  /** A fault that is over both by the order of arrival and by the time stamps. People are told of it all the same. */
  async recordPast(facts: Facts): Promise<void> {
    const alarm = await this.alarms.raise({ ...facts, ...this.source, siteId: this.siteId });
    await this.alarms.clear(alarm, { detail: 'It was over when the news of it arrived.', clearedBy: 'hindsight' });
  }
}
