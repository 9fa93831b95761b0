import { Injectable } from '@nestjs/common';
import { classifyReply, type SmrReply, toDisplay } from '../../../../libs/alpha2';
import { Clock, MINUTE } from '../../../../libs/time';
import type { CommandState } from '../../../commands/command.entity';
import { CommandStore } from '../../../commands/command-store';
import { type AnswerReader, type IncomingMessage, type SiteMessage } from '../../../messages/inbox/incoming-message';
import { Outbox } from '../../../messages/outbox/outbox';
import { ClockWatch } from '../../../platform/clock-watch';
import { Database } from '../../../platform/database/database';
import { attribute, type Attribution, type Candidate, listening, type Unanswered } from './attribution';
import { RECENT_MESSAGES, REPLY, ReplyHistory } from './reply-history';
import { SmrExchange } from './smr-exchange.entity';
import { LATE_REPLY, SmrProgress } from './smr-progress';

interface Listener extends Candidate, Unanswered, Pick<SmrExchange, 'reply'> {
  messageId: number;
  state: CommandState;
  deliveredAt: Date | null;
}

/** The most by which a service centre's clock is taken to be slow. */
const GREATEST_LAG = 10 * MINUTE;

const PROBLEMS: Record<SmrReply, string | null> = {
  confirmed: null,
  rejected: 'The controller found a step faulty. It may have carried out the others.',
  denied: 'The controller refused the sender or the password.',
};

/** Reads `OK`, `Error` and `No access`, and credits each to a command only where that is certain. */
@Injectable()
export class SmrReplies implements AnswerReader {
  constructor(
    private readonly database: Database,
    private readonly store: CommandStore,
    private readonly progress: SmrProgress,
    private readonly history: ReplyHistory,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
    private readonly clockWatch: ClockWatch,
  ) {}

  async read({ site, profile, ...rest }: IncomingMessage): Promise<string | undefined> {
    if (site?.kind !== 'alpha2' || rest.channel !== 'sms') return undefined;
    const verdict = classifyReply(rest.text, profile?.replies);
    if (!verdict) return undefined;
    // A command's times are by our clock, so its reply's must be too, even while that clock is behind.
    const receivedAt = this.clockWatch.byPresentClock(rest.receivedAt);
    const message = { ...rest, site, receivedAt, at: rest.at < receivedAt ? rest.at : receivedAt };
    const listeners = await this.listenersFor(message);
    if (listeners.length > 0) {
      const kind = await this.credit(message, verdict, listeners);
      // An "Error" from before the command may be a fault of the site, so the later readers must see it.
      if (kind !== 'early' || verdict === 'confirmed') return REPLY;
    }
    // A display may say no more than "Error". With no command to answer, a screen that is drawn so has the last word.
    if (profile?.screens.some(({ example }) => sameWords(example, message.text))) return undefined;
    if (listeners.length === 0) await this.noteStray(message);
    const texts = await this.history.unansweredTexts(site.id, message.receivedAt);
    return texts.length > 0 ? REPLY : undefined;
  }

  /** The outbox notes a part before it leaves, so a reply that overtakes the record of the send finds it too. */
  private async listenersFor({ site, at, receivedAt }: SiteMessage): Promise<Listener[]> {
    const unanswered = await this.database.rows<Listener>(
      `SELECT * FROM (
         SELECT c.id AS "commandId", c.state, c.repeat_of AS "repeatOf", c.message_id AS "messageId", e.reply,
           e.shared_replies AS "sharedReplies", e.listen_until AS "listenUntil", m.delivered_at AS "deliveredAt",
           coalesce(e.left_at, (SELECT min(sent_at) FROM sent_parts WHERE message_id = c.message_id)) AS "leftAt"
         FROM smr_exchanges e JOIN commands c ON c.id = e.command_id JOIN messages m ON m.id = c.message_id
         WHERE e.site_id = $1 AND e.phone = $2 AND e.listen_until IS NOT NULL
         ORDER BY e.command_id DESC LIMIT $3) recent
       WHERE "leftAt" IS NOT NULL ORDER BY "commandId"`,
      [site.id, site.phone, RECENT_MESSAGES],
    );
    const converted = unanswered.map((listener) => this.byPresentClock(listener));
    return listening(converted, at, receivedAt);
  }

  /** Its later times move with the time at which it left. */
  private byPresentClock(listener: Listener): Listener {
    const { leftAt, listenUntil, deliveredAt } = listener;
    const stepMs = this.clockWatch.byPresentClock(leftAt).getTime() - leftAt.getTime();
    const move = (time: Date): Date => new Date(time.getTime() + stepMs);
    return {
      ...listener,
      leftAt: move(leftAt),
      listenUntil: move(listenUntil),
      deliveredAt: deliveredAt && move(deliveredAt),
    };
  }

  private async credit(
    message: SiteMessage,
    verdict: SmrReply,
    listeners: Listener[],
  ): Promise<Attribution<Listener>['kind']> {
    const lagMs = await this.lagOf(message, listeners);
    const firstLeftAt = listeners[0]?.leftAt ?? message.receivedAt;
    const texts = await this.history.unansweredTexts(message.site.id, firstLeftAt);
    const { kind, among } = attribute(listeners, { verdict, stampedAt: message.at, lagMs }, texts.length);
    const came = `"${message.text.trim()}" came (message ${message.id})`;
    for (const listener of among) {
      if (kind === 'early') {
        await this.doubt(listener, `${came}, but is stamped before this command left.`, []);
      } else if (kind === 'shared') {
        const commands = among.filter((other) => other !== listener).map(({ commandId }) => `command ${commandId}`);
        const rivals = [...commands, ...texts.map((id) => `message ${id}`)].join(' or ') || 'another command';
        await this.doubt(listener, `${came}, but may be the reply to ${rivals}.`, [verdict]);
      } else await this.settle(listener, verdict, came);
    }
    return kind;
  }

  private async settle(
    { commandId, messageId, state, reply }: Listener,
    verdict: SmrReply,
    came: string,
  ): Promise<void> {
    // A second try that still waits is no longer needed.
    await this.outbox.cancel(messageId);
    const owesAnother = reply === null && (await this.progress.triesOf(commandId)) > 1;
    await this.database
      .repository(SmrExchange)
      .update(commandId, { reply: verdict, doubt: null, ...(owesAnother ? {} : { listenUntil: null }) });
    if (state === 'queued') await this.store.report(commandId, { state: 'sent' });
    await this.store.note(commandId, `${came}.`);
    await this.store.report(commandId, { state: verdict, problem: PROBLEMS[verdict] });
  }

  private async doubt({ commandId, sharedReplies }: Listener, doubt: string, shared: SmrReply[]): Promise<void> {
    await this.database
      .repository(SmrExchange)
      .update(commandId, { doubt, sharedReplies: [...sharedReplies, ...shared] });
    await this.store.note(commandId, doubt);
  }

  private async noteStray({ id, site, text }: SiteMessage): Promise<void> {
    const last = await this.database.row<{ id: number }>(
      `SELECT id FROM commands WHERE site_id = $1 AND message_id IS NOT NULL AND ended_at > $2 ORDER BY id DESC LIMIT 1`,
      [site.id, this.clock.fromNow(-LATE_REPLY)],
    );
    if (last) await this.store.note(last.id, `"${text.trim()}" came (message ${id}) when no command was waiting.`);
  }

  /** How slow the network's clock is: by the site's messages, or by a delivery before its sending. */
  private async lagOf(message: SiteMessage, listeners: Listener[]): Promise<number> {
    const reported = listeners.map(({ leftAt, deliveredAt }) => leftAt.getTime() - (deliveredAt ?? leftAt).getTime());
    return Math.min(GREATEST_LAG, Math.max(0, await this.history.lagMs(message), ...reported));
  }
}

function sameWords(rows: readonly string[], text: string): boolean {
  const bare = (display: readonly string[]): string => display.join('').replace(/\s/g, '');
  return bare(rows) === bare(toDisplay(text) ?? [text]);
}
