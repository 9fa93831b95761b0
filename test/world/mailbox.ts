import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { type ParsedMail, simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { eventually, fits } from './eventually';

export interface ReceivedMail {
  to: string;
  subject: string;
  text: string;
  html: string;
  parsed: ParsedMail;
  /** When its last byte came, by `performance.now()`. */
  arrivedAt: number;
}

export type MailWanted = Partial<Record<'to' | 'subject' | 'text' | 'html', string | RegExp>>;

/** A real SMTP server on loopback. */
export class Mailbox {
  readonly mails: ReceivedMail[] = [];
  /** `refuse` answers 451; `deny-relay` refuses each recipient, as Postfix does; `stall` takes a mail in and never answers. */
  mood: 'accept' | 'refuse' | 'deny-relay' | 'stall' = 'accept';
  /** These get a 550. */
  readonly unknownAddresses = new Set<string>();
  /** Mail to these stalls, whatever the mood. */
  readonly stallingAddresses = new Set<string>();
  refusals = 0;
  stalls = 0;
  private readonly stalled: ((error: Error) => void)[] = [];
  private readonly seen = new Set<ReceivedMail>();
  private readonly server = new SMTPServer({
    disabledCommands: ['STARTTLS', 'AUTH'],
    disableReverseLookup: true,
    closeTimeout: 1,
    onMailFrom: (_address, _session, done) => done(this.mood === 'refuse' ? this.refusal(451, 'try later') : undefined),
    onRcptTo: ({ address }, _session, done) => {
      if (this.mood === 'deny-relay') return done(this.refusal(554, '5.7.1 Relay access denied'));
      done(this.unknownAddresses.has(address) ? this.refusal(550, 'no such user') : undefined);
    },
    onData: async (stream, { envelope }, done) => {
      const source = await buffer(stream).catch(done);
      const arrivedAt = performance.now();
      const parsed = source && (await simpleParser(source).catch(done));
      if (!parsed) return;
      const to = envelope.rcptTo.map(({ address }) => address).join(', ');
      if (this.mood === 'stall' || this.stallingAddresses.has(to)) {
        this.stalls += 1;
        return void this.stalled.push(done);
      }
      const { subject = '', text = '', html } = parsed;
      this.mails.push({ to, subject, text, html: html || '', parsed, arrivedAt });
      done();
    },
  });

  static async open() {
    const mailbox = new Mailbox();
    // A sender that is killed in mid-mail is part of some tests.
    mailbox.server.on('error', () => undefined);
    await once(mailbox.server.listen(0, '127.0.0.1'), 'listening');
    return mailbox;
  }

  get port() {
    return (this.server.server.address() as AddressInfo).port;
  }

  get url() {
    return `smtp://127.0.0.1:${this.port}`;
  }

  /** The mails that no `expect` has taken yet. */
  get unseen() {
    return this.mails.filter((mail) => !this.seen.has(mail));
  }

  /** Waits for a mail that fits, and takes it. */
  expect(wanted: MailWanted = {}, limitMs?: number) {
    return eventually(() => {
      const mail = this.unseen.find((candidate) => fits(candidate, wanted));
      const others = this.unseen.map(({ to, subject }) => `${to}: ${subject}`);
      if (!mail) throw new Error(`No mail with ${Object.values(wanted).join(', ')} among [${others.join('; ')}]`);
      this.seen.add(mail);
      return mail;
    }, limitMs);
  }

  /** Refuses the mails that it has kept waiting. */
  dropStalled() {
    for (const done of this.stalled.splice(0)) done(this.refusal(451, 'timed out'));
  }

  close() {
    return new Promise<void>((resolve) => this.server.close(resolve));
  }

  private refusal(responseCode: number, message: string) {
    this.refusals += 1;
    return Object.assign(new Error(message), { responseCode });
  }
}
