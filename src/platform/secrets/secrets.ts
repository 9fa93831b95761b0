import {
  createCipheriv,
  createDecipheriv,
  createHash,
  createHmac,
  hkdfSync,
  randomBytes,
  timingSafeEqual,
} from 'node:crypto';
import { Unavailable } from '../errors';

const CIPHER = 'aes-256-gcm';

export class WrongSecretKey extends Unavailable {
  constructor() {
    super(
      'A stored password was encrypted with another secret key. Give every server the same SITEWIRE_SECRET_KEY ' +
        '(or secret.key file), or enter the password again.',
    );
  }
}

/** Encrypts what must be read back (PINs, SMR and mail passwords), and signs links. */
export class Secrets {
  /** Identifies the key without revealing it. */
  readonly keyId: string;
  readonly #sealingKey: Buffer;
  readonly #signingKey: Buffer;

  constructor(key: Buffer) {
    const derive = (purpose: string): Buffer => Buffer.from(hkdfSync('sha256', key, '', purpose, 32));
    this.keyId = derive('id').toString('hex', 0, 4);
    this.#sealingKey = derive('seal');
    this.#signingKey = derive('sign');
  }

  /** Store the result in a column or key whose name starts with `sealed`. */
  seal(plain: string): string {
    const nonce = randomBytes(12);
    const cipher = createCipheriv(CIPHER, this.#sealingKey, nonce);
    const body = Buffer.concat([cipher.update(plain, 'utf8'), cipher.final()]);
    return `v1.${this.keyId}.${Buffer.concat([nonce, cipher.getAuthTag(), body]).toString('base64url')}`;
  }

  open(sealed: string): string {
    const [, keyId, encoded = ''] = sealed.split('.');
    if (keyId !== this.keyId) throw new WrongSecretKey();
    const bytes = Buffer.from(encoded, 'base64url');
    const decipher = createDecipheriv(CIPHER, this.#sealingKey, bytes.subarray(0, 12), { authTagLength: 16 });
    decipher.setAuthTag(bytes.subarray(12, 28));
    return Buffer.concat([decipher.update(bytes.subarray(28)), decipher.final()]).toString('utf8');
  }

  /** The purpose keeps a signature for one thing from being replayed as another. */
  sign(purpose: string, text: string): string {
    return createHmac('sha256', this.#signingKey).update(`${purpose}\0${text}`).digest('base64url');
  }

  verify(purpose: string, text: string, signature: string): boolean {
    return sameSecret(this.sign(purpose, text), signature);
  }
}

export function newToken(): string {
  return randomBytes(32).toString('base64url');
}

/** How a random token is stored. It is too long to guess, so a fast hash will do. */
export function digestOf(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}

export function sameSecret(one: string, other: string): boolean {
  return timingSafeEqual(Buffer.from(digestOf(one)), Buffer.from(digestOf(other)));
}
