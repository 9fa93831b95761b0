import { Injectable, Logger } from '@nestjs/common';
import { maskPdu } from '../../../libs/gsm';
import { Clock } from '../../../libs/time';
import { Database, isTransient } from '../../platform/database/database';
import { messageOf } from '../../platform/errors';
import { storable } from '../../platform/text';
import { Topic } from '../../platform/topic';
import type { Site } from '../../sites/site.entity';
import { SitesService } from '../../sites/sites.service';
import { Message } from '../message.entity';
import { maskAnyPassword, maskOwnPassword, mayHoldPassword } from './incoming-passwords';
import { StoredPdu } from './pdu.entity';

/** A whole message as it arrived. */
export interface Arrival {
  from: string;
  text: string;
  channel?: Message['channel'];
  /** Looked up by `from` if left out. */
  site?: Site;
  modemId?: number | null;
  data?: Buffer | null;
  /** When it was sent, if not now. */
  at?: Date;
  /** The service centre's time stamp, even if it lies in the future. */
  stamp?: Date;
  receivedAt?: Date;
  /** The stored PDUs that it is made of. */
  pdus?: Pick<StoredPdu, 'id' | 'hex'>[];
  /** Parts are missing, or it could not be decoded. Nothing is read into such a message. */
  damaged?: boolean;
  problem?: string | null;
}

export interface IncomingMessage {
  id: number;
  from: string;
  channel: Message['channel'];
  site?: Site;
  /** Without NUL, and without its envelope once a reader has taken that off. */
  text: string;
  at: Date;
  stamp?: Date;
  receivedAt: Date;
  problem: string | null;
}

export type SiteMessage = IncomingMessage & { site: Site };

/** With `meaning` the message is dealt with. With `body` the later readers see that text instead. */
export type Verdict = { meaning: string } | { body: string } | undefined;
export type Reader = (message: IncomingMessage) => Promise<Verdict>;

/** Answers to something of ours are read first, then envelopes are taken off, then the content is read. */
const STAGES = ['answer', 'envelope', 'content'] as const;
type Stage = (typeof STAGES)[number];

/** Stores a message and offers it to the later stages, all in the transaction that is under way. */
@Injectable()
export class Inbox {
  /** A site's message that no reader took. */
  readonly unrecognised = new Topic<SiteMessage>();
  /** Every message, after it has been read. */
  readonly received = new Topic<IncomingMessage & { meaning: string }>();
  private readonly logger = new Logger('Inbox');
  private readonly readers: Record<Stage, Reader[]> = { answer: [], envelope: [], content: [] };

  constructor(
    private readonly database: Database,
    private readonly sites: SitesService,
    private readonly clock: Clock,
  ) {}

  addReader(stage: Stage, reader: Reader): void {
    this.readers[stage].push(reader);
  }

  accept(arrival: Arrival): Promise<number> {
    return this.database.transaction(async () => {
      const site = arrival.site ?? (await this.sites.findByNumber(arrival.from));
      const stored = await this.store({ ...arrival, text: await this.withoutPasswords(arrival, site) }, site);
      const message = { ...incomingOf(stored, site), stamp: arrival.stamp };
      const meaning = await this.judge(message, stored, STAGES);
      await this.received.publish({ ...message, meaning });
      return stored.id;
    });
  }

  /** For a message that came before its number was this site's. It answers nothing, and its envelope is off. */
  async judgeAgain(stored: Message, site: Site): Promise<void> {
    await this.judge(incomingOf(stored, site), stored, ['content']);
  }

  /** Gives its meaning. */
  private async judge(message: IncomingMessage, stored: Message, stages: readonly Stage[]): Promise<string> {
    const { id, site, text, problem } = message;
    if (site) await this.sites.markHeard(site, message.receivedAt);
    const meaning = stored.incomplete ? undefined : await this.readSafely(message, stages);
    if (meaning !== undefined || message.text !== text || message.problem !== problem) {
      const body = message.text === stored.text ? null : message.text;
      await this.database
        .repository(Message)
        .update(id, { meaning: meaning ?? stored.meaning, body, problem: message.problem });
    }
    if (site && meaning === undefined) await this.unrecognised.publish({ ...message, site });
    return meaning ?? stored.meaning;
  }

  /** Before anything else sees the text. Its PDUs hold the password too, so they lose their text. */
  private async withoutPasswords({ text, pdus = [] }: Arrival, site: Site | undefined): Promise<string> {
    if (!mayHoldPassword(text)) return text;
    const passwords = await this.sites.smrPasswords(site?.id);
    const shown = site ? maskOwnPassword(text, [...passwords][0]) : maskAnyPassword(text, passwords);
    if (shown === text) return text;
    for (const { id, hex } of pdus) await this.database.repository(StoredPdu).update(id, { hex: maskPdu(hex) });
    return shown;
  }

  private async store(arrival: Arrival, site: Site | undefined): Promise<Message> {
    const { receivedAt = this.clock.now(), at = receivedAt } = arrival;
    const text = storable(arrival.text);
    const message = this.database.repository(Message).create({
      direction: 'in',
      channel: arrival.channel ?? 'sms',
      peer: storable(arrival.from),
      siteId: site?.id,
      modemId: arrival.modemId,
      text,
      exactText: text === arrival.text ? null : Buffer.from(arrival.text),
      data: arrival.data,
      state: 'received',
      meaning: site ? 'unrecognised' : 'unknown-sender',
      incomplete: arrival.damaged ?? false,
      problem: arrival.problem ? storable(arrival.problem) : null,
      at,
      createdAt: receivedAt,
    });
    await this.database.repository(Message).insert(message);
    return message;
  }

  /** A reader's mistake leaves the message unrecognised, which raises an alarm. */
  private async readSafely(message: IncomingMessage, stages: readonly Stage[]): Promise<string | undefined> {
    try {
      return await this.database.savepoint(() => this.read(message, stages));
    } catch (error) {
      if (isTransient(error)) throw error;
      this.logger.error(`Message ${message.id} could not be read: ${messageOf(error)}`, error);
      message.problem = storable(`It could not be read: ${messageOf(error)}`);
      return undefined;
    }
  }

  private async read(message: IncomingMessage, stages: readonly Stage[]): Promise<string | undefined> {
    for (const reader of stages.flatMap((stage) => this.readers[stage])) {
      const verdict = await reader(message);
      if (verdict && 'meaning' in verdict) return verdict.meaning;
      if (verdict) message.text = verdict.body;
    }
    return undefined;
  }
}

function incomingOf({ id, peer, channel, body, text, at, createdAt, problem }: Message, site?: Site): IncomingMessage {
  return { id, from: peer, channel, site, text: body ?? text, at, receivedAt: createdAt, problem };
}
