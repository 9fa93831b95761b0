import { Injectable, Logger } from '@nestjs/common';
import type { Link } from '../../../libs/link';
import { CallError } from '../../../libs/modem';
import { Clock, HOUR, MINUTE, SECOND } from '../../../libs/time';
import type { CallState } from '../../calls/call.entity';
import { CallLog } from '../../calls/call-log';
import type { Answerer } from '../../calls/incoming-calls';
import type { OwnModem } from '../../modems/fleet/modem-workers';
import { ModemFleet } from '../../modems/fleet/modem-fleet';
import { Database } from '../../platform/database/database';
import { messageOf } from '../../platform/errors';
import type { LineDemand, Opened, Transport } from '../lines/transport';
import type { LineOf } from '../links/line.schema';
import { anyWaitingSms } from '../remote-access.queries';
import { msUntilWithin } from './hours';
import { SharedModem } from './shared-modem';

/** Makes and answers data calls on this server's modems, and keeps the call log of them. */
@Injectable()
export class Dialler {
  private readonly logger = new Logger('Calls');
  private readonly byModemId = new Map<number, SharedModem>();
  private readonly endings = new Set<Promise<void>>();

  constructor(
    private readonly database: Database,
    private readonly fleet: ModemFleet,
    private readonly log: CallLog,
    private readonly clock: Clock,
  ) {}

  transportOf(line: LineOf<'dial-up'>): Transport {
    const shared = this.sharedModem(line.modemId ?? 0);
    const { attempts, hours } = line;
    return {
      pace: {
        attempts,
        retryMs: line.redialSeconds * SECOND,
        recheckMs: HOUR,
        // A site that has just called may still be on the line, and would be busy.
        extraPollDelayMs: 30 * SECOND,
        extraPollGapMs: 2 * MINUTE,
        timeoutMs: 5 * SECOND,
        // SMS wait while a call is up, so a bad call must not be made longer by retrying every request.
        mostUnanswered: 3,
      },
      limits: { idleMs: line.idleSeconds * SECOND, longestMs: line.longestSeconds * SECOND },
      open: (demand, signal) => this.dial(line, shared, demand, signal),
      msUntilAllowed: ({ timeZone }) => (hours ? msUntilWithin(hours, this.clock.now(), timeZone) : 0),
      inTurn: (polls, signal) => shared.poll(polls, signal),
    };
  }

  mayAnswerOn(modemId: number): boolean {
    return this.sharedModem(modemId).hasRested;
  }

  /** Gives nothing if no carrier came, as with a voice call; the log then says so. */
  async answer({ call, modem, incoming }: Parameters<Answerer>[0]): Promise<Opened | undefined> {
    await this.log.note(call.id, { kind: 'data', purpose: 'poll' });
    const turn = this.sharedModem(modem.record.id).take(new AbortController().signal);
    const connect = turn.then(({ calls }) => calls.answer(incoming));
    const release = (): void =>
      void turn.then(
        (taken) => taken.release(),
        () => undefined,
      );
    return this.follow(call.id, connect, release).catch(() => undefined);
  }

  /** Resolves when the log has the end of every call that is over. */
  async idle(): Promise<void> {
    await Promise.all(this.endings);
  }

  private async dial(
    line: LineOf<'dial-up'>,
    shared: SharedModem,
    demand: LineDemand,
    signal: AbortSignal,
  ): Promise<Opened> {
    const { plan, purpose, requestedBy } = demand;
    const number = line.number ?? plan.site.phone ?? '';
    const { modem, calls, release } = await shared.take(signal);
    const whose = { number, purpose, requestedBy, siteId: plan.site.id, modemId: modem.record.id };
    const call = await this.log
      .begin({ direction: 'out', kind: 'data', state: 'ringing', ...whose })
      .catch((error: unknown) => {
        release();
        throw error;
      });
    return this.follow(call.id, calls.dial(number, { signal }), release);
  }

  /** A data call's duration counts from CONNECT. */
  private async follow(callId: number, connecting: Promise<Link>, release: () => void): Promise<Opened> {
    try {
      const link = await connecting;
      const noted = this.log.note(callId, { state: 'connected', startedAt: this.clock.now() });
      noted.catch(() => undefined);
      const ended: Opened['ended'] = ({ cause, remark }) => {
        const problem = remark ?? cause?.message;
        this.end(noted.then(() => this.log.end(callId, cause ? stateOf(cause) : 'completed', { problem })));
        void link.close().finally(release);
      };
      return { link, ended };
    } catch (error) {
      release();
      await this.log.end(callId, stateOf(error), { problem: messageOf(error) });
      throw error;
    }
  }

  private end(logging: Promise<void>): void {
    const ending: Promise<void> = logging
      .catch((error: unknown) => this.logger.warn(`The end of a call was not logged: ${messageOf(error)}`))
      .finally(() => this.endings.delete(ending));
    this.endings.add(ending);
  }

  private sharedModem(modemId: number): SharedModem {
    const own = (): OwnModem | undefined => {
      try {
        return this.fleet.own(modemId);
      } catch {
        return undefined;
      }
    };
    const hasSmsToSend = async (): Promise<boolean> => (await this.database.run(anyWaitingSms()).catch(() => 0)) > 0;
    const shared = this.byModemId.get(modemId) ?? new SharedModem({ own, hasSmsToSend }, this.clock);
    this.byModemId.set(modemId, shared);
    return shared;
  }
}

function stateOf(error: unknown): CallState {
  return error instanceof CallError && error.reason !== 'refused' ? error.reason : 'failed';
}
