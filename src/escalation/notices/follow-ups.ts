import { Injectable } from '@nestjs/common';
import type { Alarm } from '../../alarms/alarm.entity';
import type { AlarmChange } from '../../alarms/alarm.events';
import { Database } from '../../platform/database/database';
import { addressOf, type ContactChannel } from '../contacts/contact.entity';
import { ContactsService } from '../contacts/contacts.service';
import type { NoticeKind } from './notice.entity';
import { Notifier } from './notifier';

/** Tells those who were called what has become of an alarm, in the way they were called. A ring cannot say it. */
@Injectable()
export class FollowUps {
  constructor(
    private readonly database: Database,
    private readonly contacts: ContactsService,
    private readonly notifier: Notifier,
  ) {}

  /** Nobody hears twice in a row that it has cleared. */
  async tell(alarm: Alarm, kind: NoticeKind, actor?: string): Promise<void> {
    const called = await this.database.rows<{ contactId: number; channel: ContactChannel }>(
      `SELECT contact_id AS "contactId", channel FROM notices WHERE alarm_id = $1 AND channel <> 'ring'
       GROUP BY 1, 2 HAVING $2 <> 'cleared' OR max(id) FILTER (WHERE kind IN ('alarm', 'reminder'))
         > coalesce(max(id) FILTER (WHERE kind = 'cleared'), 0)
       ORDER BY channel`,
      [alarm.id, kind],
    );
    for (const contact of await this.contacts.withIds(called.map(({ contactId }) => contactId))) {
      const didIt = actor === contact.name || actor === contact.email;
      if (didIt || !contact.enabled) continue;
      for (const { channel } of called.filter(({ contactId }) => contactId === contact.id)) {
        if (addressOf(contact, channel)) await this.notifier.tell({ contact, channel }, { alarm, kind, actor });
      }
    }
  }

  async follow(change: AlarmChange): Promise<void> {
    const kind = newsIn(change);
    // Whoever ends a window or acknowledges has not thereby cleared the cause.
    if (kind) await this.tell(change.alarm, kind, kind === change.kind ? change.actor : undefined);
  }
}

/** For an alarm that stays `returned`, the escalation says when its clearing is told. */
function newsIn({ alarm, kind, from }: AlarmChange): NoticeKind | undefined {
  const endsTheCall = kind === 'acknowledged' || kind === 'shelved' || kind === 'out-of-service';
  if (endsTheCall && from === 'unacknowledged') return kind;
  // Also what went while it was suppressed or chattering, of which nobody has heard yet.
  return alarm.state === 'normal' ? 'cleared' : undefined;
}
