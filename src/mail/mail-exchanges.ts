import { Injectable, Logger, type OnModuleDestroy } from '@nestjs/common';
import { SECOND, SystemClock, withDeadline } from '../../libs/time';
import { Coordination } from '../platform/database/coordination';
import { Database, isOutage } from '../platform/database/database';
import type { Mail } from './mail.entity';
import type { MailError } from './mail-error';
import { SmtpClient } from './smtp-client';

/** Mails are sent one after another to keep their order, but none waits longer than this for the one before it. */
const STALLED_AFTER = 2 * SECOND;
const MOST_STALLED = 20;
const MOST_REMEMBERED = 1000;

export interface ExchangeResult {
  error?: MailError;
}

const leaseOf = ({ id }: Mail): string => `mail ${id}`;

/** This server's SMTP exchanges, one for each attempt. One that stalls continues in the background. */
@Injectable()
export class MailExchanges implements OnModuleDestroy {
  private readonly logger = new Logger('Mail');
  /** The Message-IDs of sent mails. Without them, a mail whose result cannot be stored would be sent at each try. */
  private readonly handedOver = new Set<string>();
  private stalled = 0;
  private stopped = false;

  constructor(
    private readonly database: Database,
    private readonly coordination: Coordination,
    private readonly smtp: SmtpClient,
  ) {}

  /** Mails that have failed before may use only half of the places, so that new mails always find one. */
  hasRoomFor({ attempts }: Mail): boolean {
    return this.stalled < (attempts > 0 ? MOST_STALLED / 2 : MOST_STALLED);
  }

  /** Whether an exchange for this mail has stalled, on any server. */
  async isStalled(mail: Mail): Promise<boolean> {
    return (await this.coordination.heldAnywhere([leaseOf(mail)])).size > 0;
  }

  /** Gives the result, or `stalled` and later the result to `afterStall`, outside any transaction. */
  async start(mail: Mail, afterStall: (result: ExchangeResult) => Promise<void>): Promise<ExchangeResult | 'stalled'> {
    if (this.handedOver.has(mail.messageId)) return {};
    const exchange = this.send(mail);
    const early = await withDeadline(new SystemClock(), STALLED_AFTER, exchange, () => undefined);
    if (early) return early;
    const lease = await this.coordination.tryLease(leaseOf(mail), () => undefined);
    if (!lease) return exchange;
    this.stalled += 1;
    void this.database.detached(async () => {
      const result = await exchange;
      this.stalled -= 1;
      if (this.stopped) return;
      await afterStall(result).catch((error: unknown) => isOutage(error) || this.logger.error(error));
      await lease.release();
    });
    return 'stalled';
  }

  onModuleDestroy(): void {
    this.stopped = true;
  }

  private async send(mail: Mail): Promise<ExchangeResult> {
    try {
      await this.smtp.send(mail);
    } catch (error) {
      return { error: error as MailError };
    }
    this.handedOver.add(mail.messageId);
    const [oldest = ''] = this.handedOver;
    if (this.handedOver.size > MOST_REMEMBERED) this.handedOver.delete(oldest);
    return {};
  }
}
