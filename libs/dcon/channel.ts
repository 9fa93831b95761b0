import { type Attempt, type CallOptions, type Exchange, ExchangeError, type Verdict } from '../exchange';
import { encodeLine, hexByte, type LineEnd, type DconReply } from './frame';
import type { LongReply, ReplyScanner } from './parser';

/** What the modules of one line share. */
export interface DconLine {
  exchange: Exchange<DconReply>;
  scanner: ReplyScanner;
  lineEnd: LineEnd;
  /** The delimiters that are known so far, by address. */
  delimiters: Map<number, string>;
}

export interface DconCommand {
  what: string;
  /** The request without its address: `$Y1` goes as `$04Y1`. */
  text: string;
  /** The shape of what follows the address in the reply. */
  reply: RegExp;
  repeatable: boolean;
  long?: LongReply;
  /** For the address commands, which are answered from another address. */
  answeredBy?: (address: number) => boolean;
}

export const WATCHDOG_REPLY = /^[01][0-9A-F]{2}$/i;
export const CONFIGURATION_REPLY = /^([0-9A-F]{4})?[1-9A][78][0-2][01]$/i;

/** A name or a version: any text that is not the late answer to a barrier. */
export const LABEL_REPLY = new RegExp(`^(?!${WATCHDOG_REPLY.source}|${CONFIGURATION_REPLY.source}).+$`, 'i');

/** Requests to one module. */
export class Channel {
  constructor(
    readonly line: DconLine,
    readonly address: number,
    readonly checksum: boolean,
  ) {}

  get peer(): string {
    return `NL-232AC ${hexByte(this.address)}`;
  }

  async read(what: string, text: string, reply: RegExp, options?: CallOptions): Promise<string> {
    return (await this.send({ what: `reading ${what}`, text, reply, repeatable: true }, options)).text;
  }

  async write(what: string, text: string, options?: CallOptions): Promise<void> {
    await this.send({ what, text, reply: /^$/, repeatable: false }, options);
  }

  send(command: DconCommand, options?: CallOptions): Promise<DconReply> {
    const { what, repeatable, long } = command;
    const attempt = (): Attempt<DconReply, DconReply> => {
      if (long) this.line.scanner.longReplies.set(this.address, long);
      else this.line.scanner.longReplies.delete(this.address);
      return this.attempt(command.text, (reply) => this.judge(command, reply));
    };
    const barrier = (unanswered: Buffer): Attempt<DconReply, unknown> => this.barrier(unanswered.toString('latin1'));
    return this.line.exchange.request({ peer: this.peer, what, repeatable, attempt, barrier }, options);
  }

  private judge({ reply: shape, repeatable, answeredBy }: DconCommand, reply: DconReply): Verdict<DconReply> {
    if (reply.address === undefined) {
      if (repeatable) return 'foreign';
      throw new ExchangeError('the module ignored it, as after a watchdog trip', 'tripped', 'unknown');
    }
    if (!reply.accepted) {
      if (reply.address !== this.address) return 'foreign';
      throw new ExchangeError('the module refused it', 'refused', 'not-done');
    }
    const fromModule = answeredBy ? answeredBy(reply.address) : reply.address === this.address;
    return fromModule && shape.test(reply.text) ? { value: reply } : 'foreign';
  }

  /** Asks for the watchdog setting. Its reply can be mistaken only for buffered data, so `$2` follows a buffer read. */
  private barrier(unanswered: string): Attempt<DconReply, unknown> {
    const [text, shape] = /^\^..G/.test(unanswered) ? ['$2', CONFIGURATION_REPLY] : ['~2', WATCHDOG_REPLY];
    return this.attempt(text, (reply) =>
      reply.address === this.address && (!reply.accepted || shape.test(reply.text)) ? { value: reply } : 'foreign',
    );
  }

  private attempt<T>(text: string, judge: (reply: DconReply) => Verdict<T>): Attempt<DconReply, T> {
    this.line.scanner.checksum = this.checksum;
    const addressed = text.charAt(0) + hexByte(this.address) + text.slice(1);
    return {
      bytes: encodeLine(addressed, this.checksum, this.line.lineEnd),
      judge,
      isBarrier: text === '~2' || text === '$2',
    };
  }
}
