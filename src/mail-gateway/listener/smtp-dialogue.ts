import { Injectable } from '@nestjs/common';
import type { SMTPServerAuthentication, SMTPServerSession } from 'smtp-server';
import { digestOf, sameSecret } from '../../platform/secrets/secrets';
import { AccountsService } from '../accounts/accounts.service';
import type { GatewayAccount } from '../accounts/gateway-account.entity';
import { GatewayLog, type NewLogEntry } from '../log/gateway-log';
import { listsAddress } from '../patterns';
import { ListenerSettings } from './listener-settings';
import { MailIntake, sourceOf } from './mail-intake';
import { Recipients } from './recipients';
import { Rejection } from './rejection';

export const LARGEST_MAIL = 2 * 1024 * 1024;
const FAILED_LOGINS_AN_HOUR = 10;

/** The answer to each step of an SMTP session. A `Rejection` is logged before it is thrown. */
@Injectable()
export class SmtpDialogue {
  constructor(
    private readonly settings: ListenerSettings,
    private readonly accounts: AccountsService,
    private readonly recipients: Recipients,
    private readonly intake: MailIntake,
    private readonly log: GatewayLog,
  ) {}

  /** There is no lock-out: passwords are too long to guess, and a stranger could use it to block an account's alarms. */
  async logIn(
    { username = '', password }: SMTPServerAuthentication,
    { secure, remoteAddress }: SMTPServerSession,
  ): Promise<GatewayAccount> {
    const isPrivate = secure || this.settings.takesPlaintextFrom(remoteAddress);
    const account = await this.accounts.named(username);
    if (isPrivate && account?.enabled && sameSecret(digestOf(password ?? ''), account.digest)) return account;

    if ((await this.log.recentRefusals('listener', remoteAddress)) >= FAILED_LOGINS_AN_HOUR)
      throw new Rejection('rate-limit', 'Too many failed logins from your address.', 421);
    const rejection = isPrivate
      ? new Rejection('login-failed', 'The name or password is wrong, or the account is switched off.', 535)
      : new Rejection('login-failed', 'Use STARTTLS before you log in.', 538);
    // An unknown name is not logged, because it may be a password typed into the wrong field.
    await this.log.refused({ path: 'listener', source: remoteAddress, sender: account?.name }, rejection);
    throw rejection;
  }

  mailFrom(sender: string, session: SMTPServerSession): Promise<void> {
    return this.asAccount(session, { sender }, ({ allowedSenders }) => {
      if (sender === '') throw new Rejection('loop', 'Bounces are not passed on.');
      if (allowedSenders && !listsAddress(allowedSenders, sender))
        throw new Rejection('sender-not-allowed', 'This account may not send from this address.');
    });
  }

  async rcptTo(recipient: string, session: SMTPServerSession): Promise<void> {
    const sender = senderOf(session);
    await this.asAccount(session, { sender, recipient }, (account) => this.recipients.resolve(account, recipient));
  }

  /** `source` is null for a mail that was too large to keep. */
  data(source: Buffer | null, session: SMTPServerSession): Promise<string> {
    const sender = senderOf(session);
    const recipients = session.envelope.rcptTo.map(({ address }) => address);
    return this.asAccount(session, { sender, recipient: recipients.join(', ') }, async (account) => {
      if (!source) throw new Rejection('too-large', `The mail is larger than ${LARGEST_MAIL} bytes.`);
      const { readMail } = await import('./read-mail.js');
      return this.intake.take({ account, sender, recipients }, await readMail(source));
    });
  }

  private async asAccount<Result>(
    session: SMTPServerSession,
    about: Pick<NewLogEntry, 'sender' | 'recipient'>,
    step: (account: GatewayAccount) => Result | Promise<Result>,
  ): Promise<Result> {
    const login = session.user as GatewayAccount;
    try {
      const account = await this.accounts.current(login);
      if (!account) throw new Rejection('login-failed', 'The account has changed. Log in again.', 421);
      return await step(account);
    } catch (error) {
      if (error instanceof Rejection)
        await this.log.refused({ path: 'listener', source: sourceOf(login), ...about }, error);
      throw error;
    }
  }
}

function senderOf({ envelope }: SMTPServerSession): string {
  return envelope.mailFrom ? envelope.mailFrom.address : '';
}
