import { unescape } from 'node:querystring';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { createTransport, type Transporter } from 'nodemailer';
import { MINUTE, SystemClock, withDeadline } from '../../libs/time';
import { messageOf, propertyOf } from '../platform/errors';
import { refusesToken, smtpProblemOf, type SmtpRefusal } from './login-problems';
import type { Mail } from './mail.entity';
import { LoginRefused, MailError } from './mail-error';
import { faultOf } from './mail-fault';
import { type MailRoute, MailServer } from './mail-server';
import { AccessTokens } from './oauth/access-tokens';
import type { OAuthLogin } from './oauth/oauth-login';
import { quoteSafely } from './quote-safely';
import { transportOptions } from './transport-options';

/** The socket's own time-out never ends an exchange with a server that sends a byte now and then. */
const LONGEST_EXCHANGE = 2 * MINUTE;

type Letter = Pick<Mail, 'recipient' | 'subject' | 'text'> & Partial<Pick<Mail, 'html' | 'messageId' | 'headers'>>;
type Work = (transport: Transporter, route: MailRoute) => Promise<unknown>;

/** Hands mail to the SMTP server now, over connections that are kept open. */
@Injectable()
export class SmtpClient implements OnApplicationShutdown {
  #open?: { key: string; token?: string; transport: Transporter };

  constructor(
    private readonly server: MailServer,
    private readonly tokens: AccessTokens,
  ) {}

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

  sendTest(recipient: string): Promise<void> {
    this.tokens.forgetRefusal();
    return this.send({ recipient, subject: 'Sitewire: test mail', text: 'Sitewire can send mail to this address.' });
  }

  /** Connects and logs in without sending. */
  verify(): Promise<void> {
    return this.using(undefined, (transport) => transport.verify());
  }

  /** Closes only after the last job has ended, because that job's mail would otherwise count as refused. */
  onApplicationShutdown(): void {
    this.#open?.transport.close();
  }

  private async using(known: MailRoute | undefined, work: Work): Promise<void> {
    let route = known;
    try {
      route ??= await this.server.route();
      if (!route) throw new MailError('No mail server is set.', 'no-server');
      await (route.oauth ? this.exchangeWithToken(route, route.oauth, work) : this.exchange(route, work));
    } catch (error) {
      throw mailErrorOf(error, route);
    }
  }

  /** A token can be withdrawn before its end, so one that is refused is replaced, once. */
  private async exchangeWithToken(route: MailRoute, login: OAuthLogin, work: Work, isRetry = false): Promise<void> {
    const token = await this.tokens.get(login, route.source);
    try {
      await this.exchange(route, work, token);
    } catch (error) {
      const failure = mailErrorOf(error, route, token);
      if (!refusesToken(refusalOf(error))) throw failure;
      this.tokens.discard(token);
      // The provider may give the same token again. It then needs a new connection, since the old one is logged out.
      if (this.#open?.token === token) this.closePool();
      if (!isRetry) return this.exchangeWithToken(route, login, work, true);
      if (failure instanceof LoginRefused) this.tokens.rememberRefusal(login, failure);
      throw failure;
    }
  }

  private async exchange(route: MailRoute, work: Work, token?: string): Promise<void> {
    const transport = this.transportFor(route, token);
    if ((await withDeadline(new SystemClock(), LONGEST_EXCHANGE, work(transport, route), () => 'late')) !== 'late')
      return;
    // The stuck connection would keep its place in the pool.
    if (this.#open?.transport === transport) this.#open = undefined;
    transport.close();
    throw new MailError('The mail server did not finish within two minutes.', 'server');
  }

  /** A new token gets new connections, so none is used after the token that opened it has ended. */
  private transportFor(route: MailRoute, token?: string): Transporter {
    const options = transportOptions(route, token);
    const key = JSON.stringify(options);
    if (this.#open?.key !== key) {
      this.closePool();
      this.#open = { key, token, transport: createTransport(options) };
    }
    return this.#open.transport;
  }

  /** Exchanges that are under way go on to their end. */
  private closePool(): void {
    this.#open?.transport.close();
    this.#open = undefined;
  }
}

function refusalOf(error: unknown): SmtpRefusal {
  return { command: propertyOf(error, 'command'), reply: propertyOf(error, 'response') };
}

function mailErrorOf(error: unknown, route?: MailRoute, token?: string): MailError {
  if (error instanceof MailError) return error;
  const refusal = refusalOf(error);
  const isLogin = refusal.command?.startsWith('AUTH') && route;
  const words = quoteSafely(messageOf(error), [token, isLogin ? unescape(new URL(route.url).password) : undefined]);
  const problem = route && smtpProblemOf(refusal, route);
  return problem ? new LoginRefused(problem, words) : new MailError(words, faultOf(refusal.command, refusal.reply));
}
