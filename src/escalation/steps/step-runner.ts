import { Injectable } from '@nestjs/common';
import type { Alarm } from '../../alarms/alarm.entity';
import { AlarmJournal } from '../../alarms/journal/alarm-journal';
import { isContactChannel } from '../contacts/contact.entity';
import type { Recipient } from '../notices/notice.entity';
import { Notifier } from '../notices/notifier';
import type { Step } from '../policies/policies.schema';
import { StepChannels } from '../policies/step-channels';
import { Audience } from './audience';

interface Call {
  wave: number;
  /** The contact who has just declined. */
  except?: number;
}

/** Carries out steps that are due together. */
@Injectable()
export class StepRunner {
  constructor(
    private readonly audience: Audience,
    private readonly channels: StepChannels,
    private readonly notifier: Notifier,
    private readonly journal: AlarmJournal,
  ) {}

  /** For an acknowledged alarm it is a reminder, which asks for no answer. */
  async run(alarm: Alarm, steps: Step[], call: Call): Promise<void> {
    const recipients = new Map<string, Recipient>();
    for (const step of alarm.state === 'acknowledged' ? inWriting(steps) : steps) {
      for (const one of await this.carryOut(alarm, step)) recipients.set(`${one.contact.id} ${one.channel}`, one);
    }
    await this.tell(alarm, [...recipients.values()], call);
  }

  async reachesOthers(steps: Step[], contactId: number): Promise<boolean> {
    for (const step of steps) {
      if (!isContactChannel(step.channel)) return true;
      const { recipients } = await this.audience.of(step, step.channel);
      if (recipients.some(({ contact }) => contact.id !== contactId)) return true;
    }
    return false;
  }

  /** For when somebody has declined and no step is left. Tells whether there was anybody else. */
  async tellLastResort(alarm: Alarm, call: Call): Promise<boolean> {
    const others = (await this.audience.fallback('sms')).filter(({ contact }) => contact.id !== call.except);
    const names = others.map(({ contact }) => contact.name).join(', ');
    const text = `No further step reaches anybody else${names && `, so it goes to ${names}`}.`;
    await this.journal.add(alarm.id, names ? 'fallback' : 'unreachable', { text });
    await this.tell(alarm, others, call);
    return others.length > 0;
  }

  private async tell(alarm: Alarm, recipients: Recipient[], { wave, except }: Call): Promise<void> {
    const kind = alarm.state === 'acknowledged' ? 'reminder' : 'alarm';
    for (const recipient of recipients) {
      if (recipient.contact.id !== except) await this.notifier.tell(recipient, { alarm, kind, wave });
    }
  }

  /** Tells a target itself, and gives the people who are to be told. */
  private async carryOut(alarm: Alarm, step: Step): Promise<Recipient[]> {
    const { channel, targetId } = step;
    if (!isContactChannel(channel)) {
      const target = await this.channels.reaching(channel, targetId);
      if (!target || targetId === null) return this.fallBack(alarm, step, [`The step's ${channel} is not in use.`]);
      await target.tell(alarm, targetId);
      return [];
    }
    const { recipients, gaps } = await this.audience.of(step, channel);
    if (recipients.length === 0) return this.fallBack(alarm, step, gaps);
    if (gaps.length > 0) await this.journal.add(alarm.id, 'fallback', { text: gaps.join(' ') });
    return recipients;
  }

  private async fallBack(alarm: Alarm, { channel }: Step, gaps: string[]): Promise<Recipient[]> {
    const recipients = await this.audience.fallback(isContactChannel(channel) ? channel : 'email');
    const names = recipients.map(({ contact }) => contact.name).join(', ');
    const outcome = names ? `The step reaches nobody, so it goes to ${names}.` : 'There is no contact to tell.';
    await this.journal.add(alarm.id, names ? 'fallback' : 'unreachable', { text: [...gaps, outcome].join(' ') });
    return recipients;
  }
}

/** A ring cannot say that it is only a reminder, and another system would take it for a new alarm. */
function inWriting(steps: Step[]): Step[] {
  const toPeople = steps.filter(({ channel }) => isContactChannel(channel));
  if (toPeople.length === 0)
    return [{ afterMinutes: 0, channel: 'email', contactIds: [], rotaIds: [], targetId: null }];
  return toPeople.map((step) => (step.channel === 'ring' ? { ...step, channel: 'sms' } : step));
}
