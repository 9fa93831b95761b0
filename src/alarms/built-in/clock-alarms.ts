import { Injectable } from '@nestjs/common';
import { Clock, DAY, MINUTE } from '../../../libs/time';
import { MESSAGE_RECEIVED, type ReceivedMessage } from '../../messages/message.events';
import { ClockWatch } from '../../platform/clock-watch';
import { Events } from '../../platform/events/events';
import { inWords, localTime } from '../../platform/local-time';
import { ServerName } from '../../platform/settings/server-name';
import { AlarmsService, CLOCK_BEHIND, type Occurrence } from '../alarms.service';
import { agrees, provenLead, type Sample } from './network-time';

const MOST_SAMPLES = 200;
/** One service centre's clock may be wrong. While another centre agrees with our clock, ours counts as right. */
const AGREEMENT_LASTS = DAY;

/** A clock that is behind the stored data, or far from the network's. Rotas, schedules and mail's TLS depend on it. */
@Injectable()
export class ClockAlarms {
  private readonly storedKey: string;
  private readonly networkKey: string;
  private samples: Sample[] = [];
  private agreedAt?: Date;
  /** The clock's offset while the samples were taken. */
  private offset: number;
  private hasNewSamples = false;
  /** What this process last said, so that an alarm which a person has cleared does not come straight back. */
  private readonly said = new Map<string, boolean>();

  constructor(
    private readonly alarms: AlarmsService,
    private readonly clockWatch: ClockWatch,
    private readonly server: ServerName,
    private readonly clock: Clock,
    events: Events,
  ) {
    this.storedKey = CLOCK_BEHIND + server.value;
    this.networkKey = `clock:network:${server.value}`;
    this.offset = clockWatch.offset;
    events.observe(MESSAGE_RECEIVED, (message) => this.sample(message));
    clockWatch.compared.subscribe((storedTime) => this.review(storedTime));
  }

  private sample({ stamp, receivedAt }: ReceivedMessage): void {
    if (!stamp) return;
    this.followSteps();
    const lead = stamp.getTime() - receivedAt.getTime();
    if (agrees(lead)) this.agreedAt = this.clock.steady.now();
    this.samples = [...this.samples.slice(1 - MOST_SAMPLES), { receivedAt: receivedAt.getTime(), lead }];
    this.hasNewSamples = true;
    if (!agrees(lead) || this.clockWatch.behind || this.said.get(this.networkKey)) this.clockWatch.compareSoon();
  }

  /** After the clock is set, the old samples are dropped. If the step matches them, the clock now counts as right. */
  private followSteps(): void {
    const step = this.clockWatch.offset - this.offset;
    if (agrees(step)) return;
    const isMended = this.samples.some(({ lead }) => agrees(lead - step));
    this.agreedAt = isMended ? this.clock.steady.now() : undefined;
    this.offset += step;
    this.samples = [];
  }

  private async review(storedTime: Date | undefined): Promise<void> {
    this.followSteps();
    const last = this.samples.at(-1);
    const isConfirmed = this.hasNewSamples && last && Math.abs(last.lead) < MINUTE;
    if (storedTime && isConfirmed && this.said.get(this.storedKey)) await this.clockWatch.accept();
    this.hasNewSamples = false;
    await this.say(this.storedKey, 'is behind the stored data', storedTime && this.describeBehind(storedTime));

    if (this.agreedAt && this.clock.steady.since(this.agreedAt) < AGREEMENT_LASTS) {
      return this.say(this.networkKey, "differs from the mobile network's", undefined);
    }
    const lead = provenLead(this.samples.slice(this.samples.findLastIndex((one) => agrees(one.lead)) + 1));
    if (lead !== undefined) await this.say(this.networkKey, "differs from the mobile network's", describeLead(lead));
  }

  private async say(key: string, what: string, detail: string | undefined): Promise<void> {
    const present = detail !== undefined;
    if (this.said.get(key) === present) return;
    const name = `The clock of ${this.server.value} ${what}`;
    const alarm: Occurrence = { siteId: null, key, name, priority: 'high', ends: 'by-hand', detail };
    await this.alarms.track(alarm, present);
    this.said.set(key, present);
  }

  private describeBehind(storedTime: Date): string {
    return (
      `It shows ${localTime(this.clock.now(), 'UTC')}, but it has been ${localTime(storedTime, 'UTC')} already. ` +
      'Set the clock. If it is right now and was wrong before, clear this alarm.'
    );
  }
}

function describeLead(lead: number): string {
  const side = lead > 0 ? 'ahead of' : 'behind';
  return `Messages are stamped about ${inWords(Math.abs(lead) / MINUTE)} ${side} it. Check the clock and its time service.`;
}
