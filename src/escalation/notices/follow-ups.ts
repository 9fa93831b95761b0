import type { AlarmChange } from '../../alarms/alarm.events';
import { CHANNEL_NAMES } from '../contacts/contact.entity';
import type { EscalationBatch, NoticeOrder } from '../escalation-batch';
import { describesFault } from './notice-content';

/** Tells those who were told of an alarm what has become of it, by the same channels. */
export function followUp(batch: EscalationBatch, order: NoticeOrder): void {
  const earlier = batch.noticesOf(order.alarm.id);
  for (const contact of batch.audience.contacts(earlier.map(({ contactId }) => contactId))) {
    const didIt = order.actor === contact.name || order.actor === contact.email;
    if (didIt || !contact.enabled) continue;
    for (const channel of CHANNEL_NAMES.map((name) => batch.audience.channels[name])) {
      const own = earlier.filter((notice) => notice.contactId === contact.id && notice.channel === channel.name);
      if (own.length === 0 || channel.textSubstitute || !channel.addressOf(contact)) continue;
      // "Cleared" goes only to those who have been told of the fault since their last "cleared".
      const knowsOfFault = own.findLastIndex(describesFault) > own.findLastIndex(({ kind }) => kind === 'cleared');
      if (order.kind !== 'cleared' || knowsOfFault) batch.tell({ contact, channel: channel.name }, order);
    }
  }
}

/** Plans the follow-up of a change. The clearing of an unacknowledged alarm is left to `decide`, which may delay it. */
export function followUpChange(batch: EscalationBatch, { alarm, kind, from, actor }: AlarmChange): void {
  const endsEscalation = kind === 'acknowledged' || kind === 'shelved' || kind === 'out-of-service';
  if (endsEscalation && from === 'unacknowledged') followUp(batch, { alarm, kind, actor });
  // This covers a cause that went while it was suppressed or chattering. Whoever ends a maintenance window or
  // acknowledges has not cleared the cause, so they are not named as having done so.
  else if (alarm.state === 'normal') {
    followUp(batch, { alarm, kind: 'cleared', actor: kind === 'cleared' ? actor : undefined });
  }
}
