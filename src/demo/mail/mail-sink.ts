import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import type { Clock } from '../../../libs/time';

const MOST_KEPT = 200;

export interface CaughtMail {
  at: Date;
  to: string;
  subject: string;
  text: string;
}

/** A mail server on loopback that keeps the latest mails and passes none on. */
export class MailSink {
  /** Newest first. */
  readonly caught: CaughtMail[] = [];
  private watcher?: (mail: CaughtMail) => void;
  private readonly server = new SMTPServer({
    disabledCommands: ['STARTTLS', 'AUTH'],
    disableReverseLookup: true,
    closeTimeout: 1,
    onData: (stream, { envelope }, done) => {
      const to = envelope.rcptTo.map(({ address }) => address).join(', ');
      simpleParser(stream).then(({ subject = '', text = '' }) => {
        this.add({ at: this.clock.now(), to, subject, text });
        done();
      }, done);
    },
  });

  constructor(private readonly clock: Clock) {}

  /** Gives the value for SMTP_URL. */
  async listen(): Promise<string> {
    // Connection errors are ignored, because the server sends an interrupted mail again.
    this.server.on('error', () => undefined);
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    return `smtp://127.0.0.1:${(this.server.server.address() as AddressInfo).port}`;
  }

  /** Tells of every mail, beginning with those that are already here. */
  watch(watcher: (mail: CaughtMail) => void): void {
    for (const mail of this.caught.toReversed()) watcher(mail);
    this.watcher = watcher;
  }

  close(): Promise<void> {
    return new Promise((resolve) => this.server.close(resolve));
  }

  private add(mail: CaughtMail): void {
    this.caught.unshift(mail);
    this.caught.splice(MOST_KEPT);
    this.watcher?.(mail);
  }
}
