import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { createSecureContext } from 'node:tls';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { messageOf, SetupError } from '../../platform/errors';
import { isLoopback } from '../../platform/loopback';
import { filePath, flag, port } from '../../platform/schemas';
import { Environment } from '../../platform/settings/environment';

const CERT = 'SITEWIRE_GATEWAY_TLS_CERT';
const KEY = 'SITEWIRE_GATEWAY_TLS_KEY';
const PLAINTEXT = 'SITEWIRE_GATEWAY_ALLOW_PLAINTEXT';

const hostSchema = z.string().refine((host) => isIP(host) !== 0, 'must be an IP address, such as 0.0.0.0');

/** The address and the certificate of this server's SMTP listener. They come from the environment, not the database. */
@Injectable()
export class ListenerSettings {
  /** Without it there is no listener. */
  readonly port?: number;
  readonly host: string;
  readonly allowPlaintext: boolean;
  private readonly files?: { cert: string; key: string };

  constructor(environment: Environment) {
    this.port = environment.read('SITEWIRE_GATEWAY_PORT', port.optional());
    this.host = environment.read('SITEWIRE_GATEWAY_HOST', hostSchema.default('127.0.0.1'));
    this.allowPlaintext = environment.read(PLAINTEXT, flag.default(false));
    const cert = environment.read(CERT, filePath.optional());
    const key = environment.read(KEY, filePath.optional());
    if (cert && key) this.files = { cert, key };
    else if (cert ?? key) throw new SetupError(`Setting ${cert ? KEY : CERT}: is needed with ${cert ? CERT : KEY}`);
    if (this.port !== undefined && !this.files && !this.takesPlaintextFrom(this.host))
      throw new SetupError(
        `Setting ${CERT}: is needed to take passwords from the network, unless ${PLAINTEXT} is true`,
      );
  }

  get offersTls(): boolean {
    return this.files !== undefined;
  }

  takesPlaintextFrom(address: string): boolean {
    return this.allowPlaintext || isLoopback(address);
  }

  /** The certificate as it is on disk now. */
  readCertificate(): { cert: string; key: string } | undefined {
    if (!this.files) return undefined;
    const cert = readPem(CERT, this.files.cert, 'CERTIFICATE');
    const key = readPem(KEY, this.files.key, 'PRIVATE KEY');
    check(CERT, 'cannot be used', { cert });
    check(KEY, 'must be the key of the certificate, without a passphrase', { cert, key });
    return { cert, key };
  }
}

function readPem(setting: string, file: string, label: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    throw new SetupError(`Setting ${setting}: ${messageOf(error)}`);
  }
  // PEM is ASCII, so this also repairs what an editor has saved as UTF-16, or with a byte-order mark.
  const lines = bytes
    .toString('latin1')
    .replace(/[^\r\n -~]/g, '')
    .split(/[\r\n]+/);
  const text = `${lines.map((line) => line.trim()).join('\n')}\n`;
  if (!text.includes(`${label}-----`))
    throw new SetupError(`Setting ${setting}: ${file} holds no ${label.toLowerCase()} in PEM form`);
  return text;
}

function check(setting: string, problem: string, pems: { cert: string; key?: string }): void {
  try {
    createSecureContext(pems);
  } catch (error) {
    throw new SetupError(`Setting ${setting}: ${problem} (${messageOf(error)})`);
  }
}
