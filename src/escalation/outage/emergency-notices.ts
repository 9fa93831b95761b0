import { Injectable, Logger } from '@nestjs/common';
import { Clock, HOUR } from '../../../libs/time';
import { type MailRoute, MailServer } from '../../mail/mail-server';
import { SmtpClient } from '../../mail/smtp-client';
import { ModemFleet } from '../../modems/fleet/modem-fleet';
import { SendFailure } from '../../modems/transports/sms-transport';
import { isOutage } from '../../platform/database/database';
import { messageOf } from '../../platform/errors';
import { ContactsService } from '../contacts/contacts.service';
import { EscalationStore } from '../escalation-store';

const REMIND_EVERY = HOUR;
/** The limit for one hour. Without it, a disk that is nearly full would cause notice after notice. */
const MOST_OUTAGES_TOLD = 3;

export interface Emergency {
  subject: string;
  text: string;
  sms: string;
  /** When the outage began, by the steady clock. */
  since: Date;
}

/** Tells the people of the default policy without the database and its queues: at once, and then hourly. */
@Injectable()
export class EmergencyNotices {
  private readonly logger = new Logger('Database');
  #route?: MailRoute;
  private addresses: string[] = [];
  private numbers: string[] = [];
  private turn = 0;
  private readonly toldAt = new Map<string, Date[]>();

  constructor(
    private readonly store: EscalationStore,
    private readonly contacts: ContactsService,
    private readonly mailServer: MailServer,
    private readonly smtp: SmtpClient,
    private readonly fleet: ModemFleet,
    private readonly clock: Clock,
  ) {}

  /** Reads who would be told, and how. */
  async remember(): Promise<void> {
    const contacts = await this.store.defaultContacts();
    const numbers: string[] = [];
    for (const contact of contacts) {
      const number = await this.contacts.safeNumberOf(contact);
      if (number) numbers.push(number);
    }
    this.addresses = contacts.flatMap(({ email }) => email ?? []);
    this.numbers = numbers;
    // This fails if the password was encrypted with another secret key. A separate warning reports that.
    this.#route = await this.mailServer.route().catch((error: unknown) => {
      if (isOutage(error)) throw error;
      return undefined;
    });
  }

  /** Does not wait, so that a hanging mail server cannot delay the SMS. A failed notice is tried at the next call. */
  tell({ subject, text, sms, since }: Emergency): void {
    const route = this.#route;
    if (route) {
      for (const to of this.addresses)
        this.once(to, since, () => this.smtp.send({ recipient: to, subject, text }, route));
    }
    const modems = this.fleet.ready().filter(({ record }) => record.line.kind === 'gsm');
    // The modems take turns, so that one which cannot send does not get every try.
    const modem = modems[this.turn++ % modems.length];
    if (!modem) return;
    const concatReference = this.turn % 256;
    for (const to of this.numbers) {
      this.once(to, since, async () => {
        for (const sendPart of modem.transport.prepare({ to, text: sms, concatReference })) await sendPart();
      });
    }
  }

  private once(recipient: string, since: Date, send: () => Promise<void>): void {
    const { steady } = this.clock;
    const recent = (this.toldAt.get(recipient) ?? []).filter((at) => steady.since(at) < REMIND_EVERY);
    if (recent.length >= MOST_OUTAGES_TOLD || recent.some((at) => at >= since)) return;
    this.toldAt.set(recipient, [...recent, steady.now()]);
    send().catch((error: unknown) => {
      // An SMS that may have left would otherwise go every few seconds.
      const mayHaveLeft = error instanceof SendFailure && error.mayHaveLeft;
      if (!mayHaveLeft) this.toldAt.set(recipient, recent);
      this.logger.warn(`${recipient} could not be told of the outage: ${messageOf(error)}`);
    });
  }
}
