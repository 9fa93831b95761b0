import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { IsNull, Not } from 'typeorm';
import type { RetryKind } from '../../../libs/gsm';
import { Clock, MINUTE, SECOND } from '../../../libs/time';
import { Coordination } from '../../platform/database/coordination';
import { Database } from '../../platform/database/database';
import type { JobQueue } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { storable } from '../../platform/text';
import { Message } from '../message.entity';
import { Outbox, OUTBOX_SUBJECT } from './outbox';
import { OutboxEntry, SentPart } from './outbox.entity';

/** One modem's try at one message. */
export interface Attempt extends Pick<
  OutboxEntry,
  'messageId' | 'recipient' | 'text' | 'sealedText' | 'parts' | 'expiresAt'
> {
  modemId: number;
  claim: string;
  /** How many parts this modem has sent before. Another modem starts again, as parts must share their sender. */
  partsSent: number;
}

export interface Failure {
  /** `interrupted`: the modem went away before anything left, which is not held against the message. */
  kind: RetryKind | 'interrupted';
  problem: string;
}

const RESTS = [2 * SECOND, 10 * SECOND, 30 * SECOND, 2 * MINUTE, 10 * MINUTE];

/** The outbox's books: what is committed before, during and after a send, so that none happens twice unasked. */
@Injectable()
export class Attempts {
  private readonly reminders: JobQueue<object>;

  constructor(
    private readonly database: Database,
    private readonly coordination: Coordination,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    this.reminders = jobs.define('wake-outbox', () => coordination.announce(OUTBOX_SUBJECT));
  }

  /** The most urgent message that this modem may send, of at most `mostParts` parts. */
  claim(modemId: number, mostParts: number | null): Promise<Attempt | undefined> {
    return this.database.row<Attempt>(
      `UPDATE outbox o SET modem_id = $1, claim = $2 WHERE message_id = (
         SELECT message_id FROM outbox WHERE claim IS NULL AND expires_at > $3 AND ($4::int IS NULL OR parts <= $4)
           AND (allowed_modem_ids IS NULL OR $1 = ANY(allowed_modem_ids))
           AND ($1 <> ALL(resting_modem_ids) OR resting_until <= $3)
         ORDER BY rank, message_id LIMIT 1 FOR UPDATE SKIP LOCKED)
       RETURNING message_id AS "messageId", recipient, text, sealed_text AS "sealedText", parts, claim,
         expires_at AS "expiresAt", modem_id AS "modemId", (SELECT count(*) FROM sent_parts p
           WHERE p.message_id = o.message_id AND p.modem_id = $1 AND reference IS NOT NULL) AS "partsSent"`,
      [modemId, randomUUID(), this.clock.now(), mostParts],
    );
  }

  /** The point of no return. Throws if the message was cancelled, has expired or was taken away meanwhile. */
  async release({ messageId, claim, modemId, parts }: Attempt, sequence: number): Promise<void> {
    const released = await this.database.rows(
      `WITH entry AS (UPDATE outbox SET released = true WHERE message_id = $1 AND claim = $2 AND expires_at > $6 RETURNING message_id),
         message AS (UPDATE messages SET state = 'sending', modem_id = $3 WHERE id IN (TABLE entry))
       INSERT INTO sent_parts (message_id, modem_id, sequence, total, sent_at) SELECT message_id, $3, $4, $5, $6 FROM entry
       RETURNING id`,
      [messageId, claim, modemId, sequence, parts, this.clock.now()],
    );
    if (released.length === 0) throw new Error('It is no longer to be sent');
  }

  sent({ messageId, claim, modemId }: Attempt, sequence: number, reference: number): Promise<void> {
    return this.database.repeatableTransaction(async () => {
      const finished = await this.database.row<Message>(
        `WITH part AS (UPDATE sent_parts SET reference = $4
           WHERE id = (SELECT max(id) FROM sent_parts WHERE message_id = $1 AND modem_id = $3)),
         entry AS (DELETE FROM outbox WHERE message_id = $1 AND claim = $2 AND parts = $5 RETURNING message_id)
         UPDATE messages SET state = 'sent', problem = NULL, sent_at = $6, delivered_at = NULL
         WHERE id = (TABLE entry) RETURNING ${this.database.columnsOf(Message)}`,
        [messageId, claim, modemId, reference, sequence, this.clock.now()],
      );
      if (finished) await this.outbox.announce(finished);
    });
  }

  failed({ messageId, claim }: Attempt, failure: Failure): Promise<void> {
    return this.settleAll({ messageId, claim }, () => failure);
  }

  /** What a modem had in hand when its server died. */
  recover(modemId: number): Promise<void> {
    return this.settleAll({ modemId }, ({ released }) =>
      released
        ? { kind: 'unknown-outcome', problem: 'Sending was cut off, and nobody knows whether it left.' }
        : { kind: 'interrupted', problem: 'The modem went away before it was sent.' },
    );
  }

  private settleAll(
    where: { messageId: number; claim: string } | { modemId: number },
    judge: (entry: OutboxEntry) => Failure,
  ): Promise<void> {
    return this.database.repeatableTransaction(async () => {
      const entries = await this.database.repository(OutboxEntry).find({ where, lock: { mode: 'pessimistic_write' } });
      for (const entry of entries) await this.settle(entry, judge(entry));
    });
  }

  /** Any text to a site may be a command, whoever wrote it. */
  private isForSite(id: number): Promise<boolean> {
    return this.database.repository(Message).existsBy({ id, siteId: Not(IsNull()) });
  }

  private async settle(entry: OutboxEntry, { kind, problem: cause }: Failure): Promise<void> {
    const { messageId, repeatable, modemId } = entry;
    const problem = storable(cause);
    const entries = this.database.repository(OutboxEntry);
    const uncertain = kind === 'unknown-outcome' || (kind === 'doubtful' && (await this.isForSite(messageId)));
    if (!uncertain) await this.database.repository(SentPart).delete({ messageId, reference: IsNull() });

    const failures = entry.failures + (kind === 'interrupted' ? 0 : 1);
    const rest = RESTS[Math.max(0, failures - 1)];
    if (kind === 'never' || rest === undefined || (uncertain && !repeatable)) {
      await entries.delete(messageId);
      return this.outbox.move(messageId, uncertain ? 'unknown' : 'failed', { problem });
    }
    const stillResting = entry.restingUntil && entry.restingUntil > this.clock.now() ? entry.restingModemIds : [];
    const restingUntil = this.clock.fromNow(rest);
    const restingModemIds = modemId === null ? stillResting : [...stillResting, modemId];
    await entries.update(messageId, {
      failures,
      restingUntil,
      restingModemIds,
      modemId: null,
      claim: null,
      released: false,
    });
    await this.outbox.move(messageId, 'queued', { problem });
    await this.reminders.add({}, restingUntil);
    await this.coordination.announce(OUTBOX_SUBJECT);
  }
}
