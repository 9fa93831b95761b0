import { Injectable } from '@nestjs/common';
import { decodePdu, type Deliver, joinParts } from '../../../libs/gsm';
import { Clock, MINUTE, SECOND } from '../../../libs/time';
import { ClockWatch } from '../../platform/clock-watch';
import { Database } from '../../platform/database/database';
import type { JobQueue } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { storable } from '../../platform/text';
import { Inbox } from './inbox';
import { StoredPdu } from './pdu.entity';
import { timeOfMessage } from './time-stamp';

interface Part {
  stored: StoredPdu;
  pdu: Deliver;
}

interface Deadline {
  pduId: number;
  group: string;
  isLast?: boolean;
}

const WAIT_FOR_PARTS = 10 * MINUTE;
/** After downtime or a step of the clock, the other parts may be just about to be read. */
const LAST_CHANCE = 5 * SECOND;

/** Makes one message of its parts, in whatever order they come, or of those that have come after ten minutes. */
@Injectable()
export class PartJoiner {
  private readonly deadlines: JobQueue<Deadline>;

  constructor(
    private readonly database: Database,
    private readonly inbox: Inbox,
    private readonly clock: Clock,
    private readonly clockWatch: ClockWatch,
    jobs: Jobs,
  ) {
    this.deadlines = jobs.define('give-up-on-parts', (deadline) => this.giveUp(deadline));
  }

  async add(stored: StoredPdu, pdu: Deliver): Promise<void> {
    const part = { stored, pdu };
    if (!pdu.concat) return this.passOn(part, [part]);

    const group = storable(`${pdu.from} ${pdu.concat.reference} ${pdu.concat.total}`);
    const parts = fellowsOf(part, await this.waitingIn(group));
    if (parts.length === pdu.concat.total) return this.passOn(part, parts);
    await this.database.repository(StoredPdu).update(stored.id, { waitingIn: group });
    await this.deadlines.add({ pduId: stored.id, group }, this.clock.fromNow(WAIT_FOR_PARTS));
  }

  private async giveUp({ pduId, group, isLast }: Deadline): Promise<void> {
    const waiting = await this.waitingIn(group);
    const part = waiting.find(({ stored }) => stored.id === pduId);
    if (!part) return;
    if (isLast) await this.passOn(part, fellowsOf(part, waiting));
    else await this.deadlines.add({ pduId, group, isLast: true }, this.clock.fromNow(LAST_CHANCE));
  }

  private async waitingIn(group: string): Promise<Part[]> {
    await this.database.lock(`parts ${group}`);
    const found = await this.database.repository(StoredPdu).find({ where: { waitingIn: group }, order: { id: 'ASC' } });
    return found.map((stored) => ({ stored, pdu: decodePdu(stored.hex) as Deliver }));
  }

  private async passOn({ stored, pdu }: Part, parts: Part[]): Promise<void> {
    const { text, data, complete, missing, caveat } = joinParts(parts.map((part) => part.pdu));
    const gap = complete
      ? null
      : `Part ${missing.slice(0, 10).join(', ')} of ${parts.length + missing.length} never came.`;
    const messageId = await this.inbox.accept({
      from: pdu.from,
      text: text ?? '',
      data,
      modemId: stored.modemId,
      at: new Date(Math.min(...parts.map((part) => timeOf(part, this.clockWatch.behind)))),
      stamp: pdu.sentAt ?? undefined,
      pdus: parts.map((part) => part.stored),
      receivedAt: stored.receivedAt,
      damaged: !complete,
      problem: [gap, caveat].filter(Boolean).join(' '),
    });
    const ids = parts.map((part) => part.stored.id);
    await this.database.rows('UPDATE pdus SET message_id = $2, waiting_in = NULL WHERE id = ANY($1)', [ids, messageId]);
  }
}

function timeOf({ stored, pdu }: Part, latestStored?: Date): number {
  return timeOfMessage(pdu.sentAt, stored.receivedAt, latestStored).getTime();
}

/** The part and one for each other number. Some senders use one reference for all messages, so the nearest in time wins. */
function fellowsOf(part: Part, waiting: Part[]): Part[] {
  const distance = (other: Part): number => Math.abs(timeOf(other) - timeOf(part));
  const bySequence = new Map<number | undefined, Part>();
  for (const other of [part, ...waiting.toSorted((a, b) => distance(a) - distance(b))]) {
    if (!bySequence.has(other.pdu.concat?.sequence)) bySequence.set(other.pdu.concat?.sequence, other);
  }
  return [...bySequence.values()];
}
