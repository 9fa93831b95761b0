import type { Observation } from '../../telemetry/observation';
import type { AlarmSet, Occurrence } from '../alarm-set';

export type Facts = Pick<Occurrence, 'key' | 'name' | 'priority' | 'ends' | 'detail'>;

/** A site's alarms as the rules see them while they judge one message or poll. */
export class SiteAlarms {
  readonly source: Pick<Observation, 'at' | 'stamp' | 'messageId' | 'text'>;

  constructor(
    private readonly alarms: AlarmSet,
    readonly siteId: number,
    { at, stamp, messageId, text }: Observation,
  ) {
    this.source = { at, stamp, messageId, text };
  }

  isActive(key: string): boolean {
    return this.alarms.find({ siteId: this.siteId, key })?.active ?? false;
  }

  isInDoubt(key: string): boolean {
    return Boolean(this.alarms.find({ siteId: this.siteId, key })?.doubt);
  }

  /** A message that says it again counts as a repeat. A poll says it every time, so it only ends a doubt. */
  raise(facts: Facts, how: Pick<Occurrence, 'late' | 'mayBeOld'> = {}): void {
    if (this.source.messageId === undefined && this.isActive(facts.key) && !this.isInDoubt(facts.key)) return;
    this.alarms.raise({ ...facts, ...this.source, ...how, siteId: this.siteId });
  }

  clear(key: string, { late, detail }: { late?: boolean; detail?: string } = {}): void {
    if (this.isActive(key)) this.alarms.recover({ siteId: this.siteId, key }, { ...this.source, late }, detail);
  }

  /** A fault that is over both by the order of arrival and by the time stamps. People are told of it all the same. */
  recordPast(facts: Facts): void {
    const alarm = this.alarms.raise({ ...facts, ...this.source, siteId: this.siteId });
    this.alarms.clear(alarm, { detail: 'It was over when the news of it arrived.', clearedBy: 'hindsight' });
  }
}
