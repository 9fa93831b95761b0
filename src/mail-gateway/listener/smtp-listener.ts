import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { Injectable, Logger, type OnModuleDestroy } from '@nestjs/common';
import type { SMTPServer, SMTPServerDataStream, SMTPServerOptions, SMTPServerSession } from 'smtp-server';
import { z } from 'zod';
import { Clock, HOUR, MINUTE, SECOND } from '../../../libs/time';
import { isTransient } from '../../platform/database/database';
import { messageOf, SetupError } from '../../platform/errors';
import { Lifecycle } from '../../platform/lifecycle';
import { ListenerSettings } from './listener-settings';
import { Rejection } from './rejection';
import { LARGEST_MAIL, SmtpDialogue } from './smtp-dialogue';

export const listenerSchema = z
  .object({
    listening: z.boolean(),
    host: z.string(),
    port: z.int().nullable(),
    startTls: z.boolean(),
    allowPlaintext: z.boolean(),
  })
  .meta({ id: 'GatewayListener' });
export type ListenerView = z.output<typeof listenerSchema>;

const MOST_CONNECTIONS = 50;
const MOST_CONNECTIONS_PER_ADDRESS = 20;
const MOST_RECIPIENTS = 20;

/** The SMTP server's socket, its limits and its certificate. */
@Injectable()
export class SmtpListener implements OnModuleDestroy {
  private readonly logger = new Logger('MailGateway');
  private server?: SMTPServer;
  private certificateReadAt: Date;

  constructor(
    private readonly settings: ListenerSettings,
    private readonly dialogue: SmtpDialogue,
    private readonly clock: Clock,
    lifecycle: Lifecycle,
  ) {
    this.certificateReadAt = clock.steady.now();
    lifecycle.serving.subscribe(() => this.start());
  }

  describe(): ListenerView {
    const { host, offersTls, allowPlaintext } = this.settings;
    const port = (this.server?.server.address() as AddressInfo | null | undefined)?.port ?? null;
    return { listening: port !== null, host, port, startTls: offersTls, allowPlaintext };
  }

  async onModuleDestroy(): Promise<void> {
    const { server } = this;
    this.server = undefined;
    if (server) await new Promise<void>((resolve) => server.close(resolve));
  }

  private async start(): Promise<void> {
    const { host, port } = this.settings;
    if (port === undefined) return;
    const { SMTPServer } = await import('smtp-server');
    const server = new SMTPServer({ ...this.options(), ...this.handlers() });
    server.on('error', (error) => this.logger.debug(`SMTP connection: ${error.message}`));
    await once(server.listen(port, host), 'listening').catch((error: unknown) => {
      throw new SetupError(`Settings SITEWIRE_GATEWAY_HOST and SITEWIRE_GATEWAY_PORT: ${messageOf(error)}`);
    });
    this.server = server;
    this.logger.log(`Taking mail at ${host}, port ${this.describe().port ?? port}`);
  }

  private options(): SMTPServerOptions {
    return {
      ...this.settings.readCertificate(),
      banner: 'Sitewire',
      // The library's default certificate is never offered, because its private key is published.
      disabledCommands: this.settings.offersTls ? [] : ['STARTTLS'],
      minVersion: 'TLSv1.2',
      authMethods: ['PLAIN', 'LOGIN'],
      // `SmtpDialogue.logIn` decides for each client whether it needs TLS.
      allowInsecureAuth: true,
      disableReverseLookup: true,
      size: LARGEST_MAIL,
      maxClients: MOST_CONNECTIONS,
      maxRecipients: MOST_RECIPIENTS,
      socketTimeout: MINUTE,
      closeTimeout: SECOND,
    };
  }

  private handlers(): SMTPServerOptions {
    const { dialogue } = this;
    return {
      onConnect: (session, done) => done(this.admit(session)),
      onAuth: (login, session, done) =>
        this.answer(
          dialogue.logIn(login, session).then((user) => ({ user })),
          done,
          454,
        ),
      onMailFrom: ({ address }, session, done) => this.answer(dialogue.mailFrom(address, session), done),
      onRcptTo: ({ address }, session, done) => this.answer(dialogue.rcptTo(address, session), done),
      onData: (stream, session, done) =>
        void collect(stream).then((source) => this.answer(dialogue.data(source, session), done), done),
    };
  }

  private admit({ remoteAddress }: SMTPServerSession): Rejection | undefined {
    const fromSameAddress = [...(this.server?.connections ?? [])].filter(
      (other) => other.remoteAddress === remoteAddress,
    );
    if (fromSameAddress.length > MOST_CONNECTIONS_PER_ADDRESS)
      return new Rejection('rate-limit', 'Too many connections from your address.', 421);
    if (this.clock.steady.since(this.certificateReadAt) >= HOUR) this.renewCertificate();
    return undefined;
  }

  private renewCertificate(): void {
    this.certificateReadAt = this.clock.steady.now();
    try {
      const pems = this.settings.readCertificate();
      if (pems) this.server?.updateSecureContext(pems);
    } catch (error) {
      this.logger.warn(`The earlier certificate stays in use. ${messageOf(error)}`);
    }
  }

  /** Any fault on our side is answered as temporary, so that the client keeps the mail and tries again. */
  private answer<Result>(
    step: Promise<Result>,
    done: (error: Error | null, result?: Result) => void,
    code = 451,
  ): void {
    step.then(
      (result) => done(null, result),
      (error: unknown) => {
        if (error instanceof Rejection) return done(error);
        if (!isTransient(error)) this.logger.error(`A mail could not be taken: ${messageOf(error)}`, error);
        done(Object.assign(new Error('Nothing can be stored just now. Try again later.'), { responseCode: code }));
      },
    );
  }
}

/** Reads to the end, as SMTP demands, but keeps nothing beyond the limit. */
async function collect(stream: SMTPServerDataStream): Promise<Buffer | null> {
  const chunks: Buffer[] = [];
  for await (const chunk of stream) if (!stream.sizeExceeded) chunks.push(chunk as Buffer);
  return stream.sizeExceeded ? null : Buffer.concat(chunks);
}
