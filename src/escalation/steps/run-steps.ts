import { type ChannelName, isChannelName } from '../contacts/contact.entity';
import type { EscalationBatch, NoticeOrder } from '../escalation-batch';
import { TELL_TARGET } from '../escalation.jobs';
import type { Recipient } from '../notices/notice.entity';
import type { EscalationStep } from '../policies/policies.schema';

/** `except` is the contact who has just declined. */
export type StepOrder = NoticeOrder & { wave: number; except?: number };

/** Plans the notices of steps that are due together. A person whom several of them name is told once. */
export function runEscalationSteps(batch: EscalationBatch, steps: EscalationStep[], order: StepOrder): void {
  const { alarm, kind, wave, except } = order;
  const recipients = new Map<string, Recipient>();
  for (const step of kind === 'reminder' ? asReminders(batch, steps) : steps) {
    const { channel, targetId } = step;
    if (!isChannelName(channel)) {
      batch.addJob(TELL_TARGET, { alarmId: alarm.id, wave, channel, targetId });
      continue;
    }
    const { recipients: reached, gaps } = batch.audience.of(step, channel);
    if (reached.length > 0 && gaps.length > 0) batch.note(alarm.id, 'fallback', gaps.join(' '));
    for (const one of reached.length > 0 ? reached : fallBack(batch, alarm.id, channel, gaps)) {
      recipients.set(`${one.contact.id} ${one.channel}`, one);
    }
  }
  for (const recipient of recipients.values()) if (recipient.contact.id !== except) batch.tell(recipient, order);
}

export function reachesOthers({ audience }: EscalationBatch, steps: EscalationStep[], contactId: number): boolean {
  return steps.some(
    (step) =>
      !isChannelName(step.channel) ||
      audience.of(step, step.channel).recipients.some(({ contact }) => contact.id !== contactId),
  );
}

/** For when somebody has declined and no step is left. Tells whether there was anybody else. */
export function tellLastResort(batch: EscalationBatch, order: StepOrder): boolean {
  const others = batch.audience.fallback('sms').filter(({ contact }) => contact.id !== order.except);
  const names = namesOf(others);
  const text = `No further step reaches anybody else${names && `, so it goes to ${names}`}.`;
  batch.note(order.alarm.id, names ? 'fallback' : 'unreachable', text);
  for (const recipient of others) batch.tell(recipient, order);
  return others.length > 0;
}

/** Gives the people who stand in for a step that reaches nobody, and notes the reasons on the timeline. */
export function fallBack(batch: EscalationBatch, alarmId: number, channel: ChannelName, gaps: string[]): Recipient[] {
  const recipients = batch.audience.fallback(channel);
  const names = namesOf(recipients);
  const outcome = names ? `The step reaches nobody, so it goes to ${names}.` : 'There is no contact to tell.';
  batch.note(alarmId, names ? 'fallback' : 'unreachable', [...gaps, outcome].join(' '));
  return recipients;
}

const namesOf = (recipients: Recipient[]): string => recipients.map(({ contact }) => contact.name).join(', ');

/** A reminder goes only to people, and only as text. A ring or a webhook would be taken for a new alarm. */
function asReminders({ audience }: EscalationBatch, steps: EscalationStep[]): EscalationStep[] {
  const toPeople = steps.flatMap((step) =>
    isChannelName(step.channel)
      ? { ...step, channel: audience.channels[step.channel].textSubstitute ?? step.channel }
      : [],
  );
  const toFallback = { afterMinutes: 0, channel: 'email', contactIds: [], rotaIds: [], targetId: null };
  return toPeople.length > 0 ? toPeople : [toFallback];
}
