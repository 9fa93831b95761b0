import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { createTransport, type Transporter } from 'nodemailer';
import { MINUTE, SECOND } from '../../libs/time';
import { messageOf, propertyOf, Unavailable } from '../platform/errors';
import { endsWithin } from '../platform/ends-within';
import type { Mail } from './mail.entity';
import { faultOf, type MailFault } from './mail-fault';
import { type MailRoute, MailServer } from './mail-server';

export type { MailFault };

/** A server that sends a byte now and then is never timed out by the socket. */
const LONGEST_EXCHANGE = 2 * MINUTE;

export class MailError extends Unavailable {
  constructor(
    message: string,
    readonly fault: MailFault,
  ) {
    super(message);
  }
}

type Letter = Pick<Mail, 'recipient' | 'subject' | 'text'> & Partial<Pick<Mail, 'html' | 'messageId' | 'headers'>>;

/** Hands mail to the SMTP server now, over connections that are kept open. */
@Injectable()
export class SmtpClient implements OnApplicationShutdown {
  #open?: { url: string; transport: Transporter };

  constructor(private readonly server: MailServer) {}

  /** With a `known` route it does not need the database. */
  send({ recipient, subject, text, html, messageId, headers }: Letter, known?: MailRoute): Promise<void> {
    return this.using(known, (transport, { from }) =>
      transport.sendMail({
        from: { name: 'Sitewire', address: from },
        to: { name: '', address: recipient },
        subject,
        text,
        html: html ?? undefined,
        messageId,
        // RFC 3834: keeps out-of-office replies away.
        headers: { 'Auto-Submitted': 'auto-generated', ...headers },
      }),
    );
  }

  /** Connects and logs in without sending. */
  verify(): Promise<void> {
    return this.using(undefined, (transport) => transport.verify());
  }

  /** After the last job, whose mail would otherwise count as refused. */
  onApplicationShutdown(): void {
    this.#open?.transport.close();
  }

  private async using(
    known: MailRoute | undefined,
    work: (transport: Transporter, route: MailRoute) => Promise<unknown>,
  ): Promise<void> {
    try {
      const route = known ?? (await this.server.route());
      if (!route) throw new MailError('No mail server is set.', 'no-server');
      const transport = this.transportFor(route.url);
      if (await endsWithin(LONGEST_EXCHANGE, work(transport, route))) return;
      // The stuck connection would keep its place in the pool.
      if (this.#open?.transport === transport) this.#open = undefined;
      transport.close();
      throw new MailError('The mail server did not finish within two minutes.', 'server');
    } catch (error) {
      if (error instanceof MailError) throw error;
      const fault = faultOf(propertyOf(error, 'command'), propertyOf(error, 'response'));
      throw new MailError(
        messageOf(error)
          .replace(/\p{Cc}+/gu, ' ')
          .slice(0, 500),
        fault,
      );
    }
  }

  private transportFor(url: string): Transporter {
    if (this.#open?.url !== url) {
      this.#open?.transport.close();
      const transport = createTransport({
        url,
        pool: true,
        // More than one is opened only while others are stalled.
        maxConnections: 24,
        // Retries are the queue's business, where they are recorded.
        maxRequeues: 0,
        connectionTimeout: 10 * SECOND,
        greetingTimeout: 15 * SECOND,
        socketTimeout: 60 * SECOND,
        disableFileAccess: true,
        disableUrlAccess: true,
      });
      this.#open = { url, transport };
    }
    return this.#open.transport;
  }
}
