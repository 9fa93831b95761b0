import { type CallOptions, checkRange, ExchangeError } from '../exchange';
import type { Channel, DconCommand } from './channel';
import { hexByte, LEADS, LINE_ENDS, type LineEnd } from './frame';
import type { Watchdog } from './watchdog';

export interface BufferedData {
  data: Buffer;
  /** The buffer ran over since the last read, and its oldest data is lost. */
  overflowed: boolean;
  /** The read was full, so more may be waiting. */
  more: boolean;
}

const LONGEST_DATA = 1000;
const LONGEST_IDENTITY = 50;
const FACTORY_DELIMITER = ':';

/** A module's RS-232 port, and the device behind it. */
export class Rs232Port {
  constructor(
    private readonly channel: Channel,
    private readonly watchdog: Watchdog,
  ) {}

  /** Passes data to the device. Use it with buffering on, or for a device that does not answer. */
  async send(data: string | Buffer, options?: CallOptions): Promise<void> {
    const command = await this.passThrough(data, options);
    await this.watchdog.guard(command.what, () => this.channel.send(command, options), options);
  }

  /** With buffering off: passes data, and holds the line until the device's answer has reached `end`. */
  async ask(data: string | Buffer, end: string, options?: CallOptions): Promise<Buffer> {
    if (end === '') throw new RangeError('Say which characters end the answer, or use buffering');
    const command = await this.passThrough(data, options);
    try {
      const reply = await this.channel.send({ ...command, long: { kind: 'answer', end } }, options);
      return reply.data ?? Buffer.alloc(0);
    } catch (error) {
      if (!(error instanceof ExchangeError) || error.reason !== 'garbled') throw error;
      const message = `${this.channel.peer}: no answer ending in ${JSON.stringify(end)} came from the device behind it`;
      throw new ExchangeError(message, error.reason, error.outcome);
    }
  }

  /** Takes data out of the buffer, so it is never repeated: after an `unknown` outcome, data may have been lost. */
  async readBuffer(options: CallOptions & { count?: number } = {}): Promise<BufferedData> {
    const count = checkRange('The number of bytes', options.count ?? 255, 1, 255);
    const long = { kind: 'buffer', count, delimiter: await this.delimiter(options) } as const;
    const reply = new RegExp(`^[01]${hexByte(count)}[0-9A-F]{2}$`, 'i');
    const { text, data = Buffer.alloc(0) } = await this.channel.send(
      { what: 'reading the buffer', text: `^G${hexByte(count)}`, reply, repeatable: false, long },
      { ...options, priority: options.priority ?? 'poll' },
    );
    return { data, overflowed: text.startsWith('1'), more: data.length === count };
  }

  async readBuffering(options?: CallOptions): Promise<boolean> {
    return (await this.channel.read('the buffering mode', '^B', /^[01]$/, options)) === '1';
  }

  /** Turning it off empties the buffer. */
  setBuffering(on: boolean, options?: CallOptions): Promise<void> {
    return this.channel.write('setting the buffering mode', on ? '^B1' : '^B0', options);
  }

  async readDelimiter(options?: CallOptions): Promise<string> {
    const delimiter = await this.channel.read('the delimiter', '$D', /^.$/, options);
    this.channel.line.delimiters.set(this.channel.address, delimiter);
    return delimiter;
  }

  async setDelimiter(delimiter: string, options?: CallOptions): Promise<void> {
    if (!/^[ -~]$/.test(delimiter) || LEADS.includes(delimiter)) {
      throw new RangeError(`A delimiter is one ASCII character other than ${LEADS}`);
    }
    try {
      await this.channel.write('setting the delimiter', `$C${delimiter}`, options);
    } finally {
      this.channel.line.delimiters.delete(this.channel.address);
    }
  }

  /** A label for the device behind the port. */
  async readIdentity(options?: CallOptions): Promise<string> {
    return (await this.channel.read('the identity', '$7', /^.*$/, options)).trim();
  }

  async setIdentity(identity: string, options?: CallOptions): Promise<void> {
    if (!/^[\w ]*$/.test(identity) || identity.length > LONGEST_IDENTITY) {
      throw new RangeError(`An identity is at most ${LONGEST_IDENTITY} ASCII letters, digits, underscores and blanks`);
    }
    const delimiter = await this.delimiter(options);
    if (identity.includes(delimiter)) throw new RangeError(`An identity cannot hold the delimiter "${delimiter}"`);
    await this.channel.write('setting the identity', `$6${identity}`, options);
  }

  async readCts(options?: CallOptions): Promise<boolean> {
    return (await this.channel.read('CTS', '$W', /^[01]$/, options)) === '1';
  }

  setRts(high: boolean, options?: CallOptions): Promise<void> {
    // The manual shows the reply with a digit, but gives no example of it.
    const command = { what: 'setting RTS', text: high ? '$X1' : '$X0', reply: /^[01]?$/, repeatable: false };
    return this.watchdog.guard(command.what, () => this.channel.send(command, options), options);
  }

  private async delimiter(options?: CallOptions): Promise<string> {
    return this.channel.line.delimiters.get(this.channel.address) ?? this.readDelimiter(options);
  }

  private async passThrough(data: string | Buffer, options?: CallOptions): Promise<DconCommand> {
    const text = typeof data === 'string' ? data : data.toString('latin1');
    const { line, checksum } = this.channel;
    const delimiter = await this.delimiter(options);
    // Any module that has not been asked may still have the factory's delimiter.
    const delimiters = [FACTORY_DELIMITER, ...line.delimiters.values()];
    checkPassable(text, LONGEST_DATA, { lineEnd: line.lineEnd, checksum, delimiters });
    return { what: 'passing data', text: delimiter + text, reply: /^$/, repeatable: false };
  }
}

interface Framing {
  lineEnd: LineEnd;
  checksum: boolean;
  /** Those of all modules on the line. */
  delimiters: Iterable<string>;
}

/** Throws a `RangeError` with the reason if the modules on the line would misread this text within a request. */
function checkPassable(text: string, longest: number, { lineEnd, checksum, delimiters }: Framing): void {
  if (text.length > longest)
    throw new RangeError(`The text has ${text.length} characters; at most ${longest} can be passed`);
  const leads = new Set([...Array.from(LEADS), ...delimiters]);
  // A checksum is two hex digits, so it would complete an address that the text ends in.
  const sent = checksum ? `${text}00` : text;
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    const place = `Character ${at + 1}`;
    if (text.charCodeAt(at) > 0xff) throw new RangeError(`${place} ("${character}") does not fit in a byte`);
    if (LINE_ENDS[lineEnd].includes(character)) {
      throw new RangeError(`${place} is the line end of the RS-485 side; have the RS-232 port add its own instead`);
    }
    if (leads.has(character) && /^([0-9A-F]{2}|\*\*)$/i.test(sent.slice(at + 1, at + 3))) {
      throw new RangeError(`${place} begins "${text.slice(at, at + 3)}", which a module would read as a command`);
    }
  }
}
