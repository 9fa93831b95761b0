import { Injectable } from '@nestjs/common';
import type { Repository } from 'typeorm';
import { Clock, MINUTE, SECOND } from '../../../../libs/time';
import { Command } from '../../../commands/command.entity';
import { CommandStore, type Report } from '../../../commands/command-store';
import { CommandSettingsService } from '../../../commands/settings/command-settings.service';
import { Message } from '../../../messages/message.entity';
import { Outbox } from '../../../messages/outbox/outbox';
import { ClockWatch } from '../../../platform/clock-watch';
import { Database } from '../../../platform/database/database';
import { Jobs } from '../../../platform/jobs/jobs';
import { SmrExchange } from './smr-exchange.entity';

export const SMR_PURPOSE = 'command';

/** How long after its reply time a message may still be answered. */
export const LATE_REPLY = 30 * MINUTE;

/** Follows a command's SMS through the outbox and the network. */
@Injectable()
export class SmrProgress {
  constructor(
    private readonly database: Database,
    private readonly store: CommandStore,
    private readonly settings: CommandSettingsService,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
    jobs: Jobs,
    clockWatch: ClockWatch,
  ) {
    clockWatch.setBack.subscribe(() => this.restartWaits());
    // By a job, since the outbox holds the message's row, and a site's row has to be taken before that.
    const news = jobs.define<{ messageId: number }>('follow-smr', ({ messageId }) => this.follow(messageId));
    outbox.changed.subscribe(async ({ id, meaning }) => {
      if (meaning !== SMR_PURPOSE) return;
      await this.noteDeparture(id);
      await news.add({ messageId: id });
    });
  }

  async begin({ id, siteId, expiresAt }: Command, phone: string): Promise<void> {
    const { replySeconds } = await this.settings.of(siteId);
    const listenUntil = new Date(expiresAt.getTime() + replySeconds * SECOND + LATE_REPLY);
    await this.exchanges.insert({ commandId: id, siteId, phone, listenUntil, sharedReplies: [] });
  }

  /** A message that waits for a second try is stopped too, but its first may have left. */
  async withdraw({ id, messageId }: Command): Promise<boolean> {
    if (messageId === null || !(await this.outbox.cancel(messageId))) return false;
    return (await this.exchanges.findOneByOrFail({ commandId: id })).leftAt === null;
  }

  async overdue({ id, state, problem, messageId }: Command): Promise<Report> {
    const { doubt, sharedReplies } = await this.exchanges.findOneByOrFail({ commandId: id });
    // It has most likely had its reply. Were it to wait on, each command would put the next in doubt without end.
    if (sharedReplies.length > 0) await this.exchanges.update(id, { listenUntil: null });
    if (messageId !== null) await this.outbox.cancel(messageId);
    if (doubt) return { state: 'unknown', problem: doubt };
    if (state === 'delivered') return { state: 'unanswered', problem: 'It was delivered, and no reply came in time.' };
    if (state === 'sent') {
      return { state: 'unanswered', problem: 'No reply came in time. It may still arrive while it is valid.' };
    }
    return { state: 'unknown', problem: problem ?? 'Nobody knows whether it left.' };
  }

  private get exchanges(): Repository<SmrExchange> {
    return this.database.repository(SmrExchange);
  }

  /** No command waits for longer than its whole reply time, since it holds up the site's next one. */
  private async restartWaits(): Promise<void> {
    const waiting = await this.database.rows<{ id: number }>(
      'SELECT id FROM commands JOIN smr_exchanges ON command_id = id WHERE ended_at IS NULL',
    );
    for (const { id } of waiting) await this.database.repeatableTransaction(() => this.restartWait(id));
  }

  private async restartWait(id: number): Promise<void> {
    const command = await this.store.hold(id);
    if (!command?.deadline || command.state === 'queued') return;
    const deadline = this.clock.fromNow((await this.settings.of(command.siteId)).replySeconds * SECOND);
    if (command.deadline <= deadline) return;
    await this.store.report(id, { state: command.state, problem: command.problem, deadline, ends: false });
  }

  /** At once, since the outbox forgets an uncertain try when a later one is refused. */
  private async noteDeparture(messageId: number): Promise<void> {
    await this.database.rows(
      `UPDATE smr_exchanges SET left_at = first.at FROM (SELECT min(sent_at) AS at FROM sent_parts WHERE message_id = $1) first
       WHERE command_id = (SELECT id FROM commands WHERE message_id = $1) AND left_at IS NULL AND first.at IS NOT NULL`,
      [messageId],
    );
  }

  private async follow(messageId: number): Promise<void> {
    const found = await this.database.repository(Command).findOneBy({ messageId });
    const command = found && (await this.store.hold(found.id));
    if (!command) return;
    const message = await this.database.get(Message, messageId, 'message');
    const { state, problem } = message;
    if (state === 'failed' || state === 'cancelled') return this.stopped(command, message);
    if (state === 'queued') await this.store.report(command.id, { state, problem });
    else if (state === 'sent' || state === 'delivered' || state === 'unknown') await this.left(command, state, problem);
  }

  private async left(command: Command, state: 'sent' | 'delivered' | 'unknown', problem: string | null): Promise<void> {
    const { id, siteId, endedAt } = command;
    const exchange = await this.exchanges.findOneByOrFail({ commandId: id });
    const { acknowledges, replySeconds } = await this.settings.of(siteId);
    const deadline = this.clock.fromNow(replySeconds * SECOND);
    if (exchange.listenUntil && (state === 'delivered' || !acknowledges)) {
      await this.exchanges.update(id, { listenUntil: new Date(deadline.getTime() + (acknowledges ? LATE_REPLY : 0)) });
    }
    if (exchange.reply || (endedAt && acknowledges)) {
      if (state === 'delivered' && !exchange.reply) await this.store.note(id, 'The network has delivered it.');
      return;
    }
    const wait = { deadline, ends: !acknowledges };
    if (state === 'delivered' && command.state === 'queued') await this.store.report(id, { state: 'sent' });
    await this.store.report(id, { state, problem, ...wait });
  }

  private async stopped({ id }: Command, { state, sentAt, problem }: Message): Promise<void> {
    const { leftAt, reply } = await this.exchanges.findOneByOrFail({ commandId: id });
    const mayHaveArrived = leftAt !== null && (sentAt === null || (await this.triesOf(id)) > 1);
    if (!mayHaveArrived) await this.exchanges.update(id, { listenUntil: null });
    if (reply) {
      if (state !== 'failed' || mayHaveArrived) return;
      const doubt = 'The network says that it was not delivered, so the reply may have been to something else.';
      await this.store.report(id, { state: 'unknown', problem: doubt });
    } else if (mayHaveArrived) {
      await this.store.report(id, {
        state: 'unknown',
        problem: 'Its first try may have left, and no later one got through.',
      });
    } else await this.store.report(id, { state: state === 'failed' ? state : 'cancelled', problem });
  }

  /** How many copies may have left: more than one only for a command that is safe to repeat. */
  async triesOf(commandId: number): Promise<number> {
    const sql = 'SELECT FROM sent_parts JOIN commands USING (message_id) WHERE commands.id = $1';
    return (await this.database.rows(sql, [commandId])).length;
  }
}
