import { Injectable, Logger, type OnModuleDestroy } from '@nestjs/common';
import { SECOND, SystemClock, withDeadline } from '../../libs/time';
import { Coordination } from '../platform/database/coordination';
import { Database, isOutage } from '../platform/database/database';
import type { Mail } from './mail.entity';
import { type MailError, SmtpClient } from './smtp-client';

/** Mails go in turn, which keeps their order, but none waits longer than this for the one before it. */
const STALLED_AFTER = 2 * SECOND;
const MOST_STALLED = 20;
const MOST_REMEMBERED = 1000;

export interface Result {
  error?: MailError;
}

const leaseOf = ({ id }: Mail): string => `mail ${id}`;

/** This server's exchanges with the mail server. One that stalls goes on beside the queue. */
@Injectable()
export class MailExchanges implements OnModuleDestroy {
  private readonly logger = new Logger('Mail');
  /** Message-IDs. While the result cannot be stored, as on a full disk, the mail would go again at each try. */
  private readonly handedOver = new Set<string>();
  private stalled = 0;
  private stopped = false;

  constructor(
    private readonly database: Database,
    private readonly coordination: Coordination,
    private readonly smtp: SmtpClient,
  ) {}

  /** Mails that have failed before leave half the room to new ones. */
  hasRoomFor({ attempts }: Mail): boolean {
    return this.stalled < (attempts > 0 ? MOST_STALLED / 2 : MOST_STALLED);
  }

  /** On any server. */
  async isStalled(mail: Mail): Promise<boolean> {
    return (await this.coordination.heldAnywhere([leaseOf(mail)])).size > 0;
  }

  /** Gives the result, or `stalled` and later the result to `afterStall`, outside any transaction. */
  async start(mail: Mail, afterStall: (result: Result) => Promise<void>): Promise<Result | 'stalled'> {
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

  private async send(mail: Mail): Promise<Result> {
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
