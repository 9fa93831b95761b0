import { Injectable, Logger } from '@nestjs/common';
import { Clock, HOUR, MINUTE, SECOND } from '../../libs/time';
import { AlarmsService } from '../alarms/alarms.service';
import { type MailRoute, MailServer } from '../mail/mail-server';
import { SmtpClient } from '../mail/smtp-client';
import { isOutage } from '../platform/database/database';
import { messageOf } from '../platform/errors';
import { Patrols } from '../platform/patrols';
import { ServerName } from '../platform/settings/server-name';
import { Audience } from './steps/audience';

const LOOK_EVERY = 30 * SECOND;
/** Long enough for a restart of Postgres to pass without a word. */
const AWAY_FOR = MINUTE;
const REMIND_EVERY = HOUR;

interface Outage {
  since: Date;
  toldAt: Map<string, Date>;
}

/** Without the database no alarm can be raised, so this one is mailed from memory, past the queue. */
@Injectable()
export class DatabaseOutage {
  private readonly logger = new Logger('Database');
  #route?: MailRoute;
  private addresses: string[] = [];
  private outage?: Outage;

  constructor(
    private readonly audience: Audience,
    private readonly mailServer: MailServer,
    private readonly smtp: SmtpClient,
    private readonly alarms: AlarmsService,
    private readonly server: ServerName,
    private readonly clock: Clock,
    patrols: Patrols,
  ) {
    patrols.every(LOOK_EVERY, () => this.look(), SECOND);
  }

  private async look(): Promise<void> {
    try {
      await this.remember();
      await this.reportReturn();
    } catch (error) {
      if (!isOutage(error)) throw error;
      this.outage ??= { since: this.clock.now(), toldAt: new Map() };
      if (this.clock.since(this.outage.since) >= AWAY_FOR) await this.tell(this.outage, messageOf(error));
    }
  }

  private async remember(): Promise<void> {
    this.addresses = (await this.audience.fallback('email')).flatMap(({ contact }) => contact.email ?? []);
    // A password that another key has sealed has a warning of its own.
    this.#route = await this.mailServer.route().catch((error: unknown) => {
      if (isOutage(error)) throw error;
      return undefined;
    });
  }

  private async tell({ since, toldAt }: Outage, cause: string): Promise<void> {
    if (!this.#route) return;
    const subject = `[Alarm (critical)] Sitewire: ${this.server.value} cannot reach its database`;
    const text =
      `For ${this.minutesSince(since)}, this server has raised no alarms and told nobody of any. ` +
      `Messages from sites wait in its modems and in the network.\n\nThe last error was: ${cause}\n`;
    for (const recipient of this.addresses) {
      const last = toldAt.get(recipient);
      if (last && this.clock.since(last) < REMIND_EVERY) continue;
      await this.smtp.send({ recipient, subject, text }, this.#route).then(
        () => toldAt.set(recipient, this.clock.now()),
        (error: unknown) => this.logger.warn(`${recipient} could not be told of the outage: ${messageOf(error)}`),
      );
    }
  }

  private async reportReturn(): Promise<void> {
    if (this.outage && this.clock.since(this.outage.since) >= AWAY_FOR) {
      await this.alarms.raise({
        siteId: null,
        key: `database:${this.server.value}`,
        name: `${this.server.value} has its database back`,
        priority: 'medium',
        ends: 'on-acknowledgement',
        detail: `It was without it for about ${this.minutesSince(this.outage.since)}. Messages that waited are read now.`,
      });
    }
    this.outage = undefined;
  }

  private minutesSince(moment: Date): string {
    const minutes = Math.round(this.clock.since(moment) / MINUTE);
    return minutes === 1 ? 'a minute' : `${minutes} minutes`;
  }
}
