import { Injectable } from '@nestjs/common';
import { Clock, MINUTE } from '../../../libs/time';
import { type ModemWorker, ModemWorkers, type OwnModem } from '../../modems/fleet/modem-workers';
import { carriesSms } from '../../modems/modem.entity';
import { SendFailure, type SendPart } from '../../modems/transports/sms-transport';
import { Database } from '../../platform/database/database';
import { messageOf } from '../../platform/errors';
import { Secrets, WrongSecretKey } from '../../platform/secrets/secrets';
import { OUTBOX_SUBJECT, OutboxEntry } from './outbox.entity';
import type { SendAttempt } from './outbox.queries';
import { Quotas } from './quotas';
import { SendAttempts } from './send-attempts';

/** Sends the messages of the outbox through whichever modem is ready. */
@Injectable()
export class OutboxSender implements ModemWorker {
  readonly subject = OUTBOX_SUBJECT;

  constructor(
    private readonly database: Database,
    private readonly attempts: SendAttempts,
    private readonly quotas: Quotas,
    private readonly secrets: Secrets,
    private readonly clock: Clock,
    workers: ModemWorkers,
  ) {
    workers.add(this);
  }

  hasWork(): Promise<boolean> {
    return this.database.repository(OutboxEntry).exists();
  }

  recover(modemId: number): Promise<void> {
    return this.attempts.recover(modemId);
  }

  async work(modem: OwnModem): Promise<void> {
    // To save time, the result of one send is committed while the next is prepared, but always before that one leaves.
    const lastResult = { committed: Promise.resolve() };
    try {
      while (modem.isReady && carriesSms(modem.record)) {
        const attempt = await this.attempts.claim(modem.record.id, await this.quotas.left(modem.record));
        if (!attempt) return;
        const failure = await this.send(modem, attempt, lastResult);
        if (!failure) continue;
        await lastResult.committed;
        await this.attempts.failed(attempt, failure);
      }
    } finally {
      await lastResult.committed;
    }
  }

  private async send(
    modem: OwnModem,
    attempt: SendAttempt,
    lastResult: { committed: Promise<void> },
  ): Promise<SendFailure | undefined> {
    let parts: SendPart[];
    try {
      parts = this.prepare(modem, attempt);
    } catch (error) {
      // Another server may have the right key.
      return new SendFailure(error instanceof WrongSecretKey ? 'other-modem' : 'never', messageOf(error));
    }
    // The last part is never skipped, since only sending it ends the attempt.
    const first = Math.min(attempt.partsSent, parts.length - 1);
    for (const [index, sendPart] of [...parts.entries()].slice(first)) {
      const part = { ...attempt, sequence: index + 1, total: parts.length };
      try {
        const reference = await sendPart(() => lastResult.committed.then(() => this.attempts.release(part)));
        lastResult.committed = this.attempts.sent(part, reference);
      } catch (error) {
        return error instanceof SendFailure ? error : new SendFailure('unknown-outcome', messageOf(error));
      }
      // If the commit fails, the next place that awaits it gets the error.
      lastResult.committed.catch(() => undefined);
    }
    return undefined;
  }

  private prepare({ record, transport }: OwnModem, attempt: SendAttempt): SendPart[] {
    const { messageId, recipient, text, sealedText, expiresAt } = attempt;
    return transport.prepare({
      to: recipient,
      text: sealedText === null ? (text ?? '') : this.secrets.open(sealedText),
      concatReference: messageId % 256,
      validityMinutes: Math.max(1, Math.ceil(-this.clock.since(expiresAt) / MINUTE)),
      statusReport: record.deliveryReports,
    });
  }
}
