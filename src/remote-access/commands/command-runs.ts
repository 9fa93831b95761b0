import { Injectable, Logger, type BeforeApplicationShutdown } from '@nestjs/common';
import { ExchangeError } from '../../../libs/exchange';
import { Clock, MINUTE, SECOND } from '../../../libs/time';
import { Command, type CommandStep } from '../../commands/command.entity';
import { CommandStore, type Report } from '../../commands/command-store';
import { Database } from '../../platform/database/database';
import { Conflict, messageOf, Refusal } from '../../platform/errors';
import type { JobQueue } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { NotConnected } from '../lines/line';
import type { Placed } from '../lines/running-lines';
import { type LineCall, LineCalls } from '../sessions/line-calls';
import { describeFailure, parseSteps, runSteps } from '../steps';

const LANE = { name: 'link-commands', concurrency: 2 };
/** How often a command that has not left is offered again, in case the server that took it has gone. */
const OFFER_AGAIN = 5 * SECOND;
const LONGEST_WRITE = 3 * MINUTE;

/** A named step is a target and a value; free text is in the family's own words already. */
export function textOfStep({ target, value, text }: Pick<CommandStep, 'target' | 'value' | 'text'>): string {
  return target === undefined
    ? (text ?? '')
    : `${target}=${typeof value === 'boolean' ? (value ? 'ON' : 'OFF') : String(value)}`;
}

/** Takes commands to the server that has their line, and there writes each at most once. */
@Injectable()
export class CommandRuns implements BeforeApplicationShutdown {
  private readonly offers: JobQueue<{ commandId: number }>;
  private readonly handOver: LineCall<number, void>;
  private readonly running = new Map<number, Promise<void>>();

  constructor(
    private readonly database: Database,
    private readonly store: CommandStore,
    private readonly clock: Clock,
    calls: LineCalls,
    jobs: Jobs,
  ) {
    this.offers = jobs.define('offer-command-to-line', ({ commandId }) => this.offer(commandId), LANE);
    this.handOver = calls.define('take-command', (placed, id) => this.take(placed, id), 10 * SECOND);
  }

  queue(commandId: number): Promise<void> {
    return this.offers.add({ commandId });
  }

  /** The lines are closed by then, so this waits only for the outcomes to be stored. */
  async beforeApplicationShutdown(): Promise<void> {
    await Promise.all(this.running.values());
  }

  private waiting(id: number): Promise<Command | null> {
    return this.database.repository(Command).findOneBy({ id, state: 'queued' });
  }

  private async offer(id: number): Promise<{ again: Date } | undefined> {
    const command = await this.waiting(id);
    if (!command) return undefined;
    try {
      await this.handOver(command.siteId, id);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error.message !== command.problem) await this.store.report(id, { state: 'queued', problem: error.message });
    }
    return { again: this.clock.fromNow(OFFER_AGAIN) };
  }

  private take(placed: Placed, id: number): void {
    if (this.running.has(id)) return;
    const run = this.pursue(placed, id)
      .catch((error: unknown) => new Logger('Commands').warn(`Command ${id} was left open: ${messageOf(error)}`))
      .finally(() => this.running.delete(id));
    this.running.set(id, run);
  }

  /** Dials again while nothing has been written; never writes again. */
  private async pursue(placed: Placed, id: number): Promise<void> {
    const { line, station } = placed;
    const { attempts, retryMs } = line.transport.pace;
    const hasMoved = (): boolean => line.stations.get(station.siteId) !== station;
    for (let attempt = 1; ; attempt++) {
      const command = await this.waiting(id);
      if (!command || hasMoved()) return;
      try {
        return await this.write(placed, command);
      } catch (error) {
        const problem = messageOf(error);
        const goesOn = error instanceof NotConnected && attempt < attempts && !station.plan.hasCallBlock;
        // A bridge, the time of day or a line that is being opened anew keeps it waiting for the next offer.
        const waits = error instanceof Conflict || hasMoved();
        if (!(error instanceof Refusal || error instanceof ExchangeError)) throw error;
        const state = goesOn || waits ? 'queued' : 'failed';
        if (state === 'failed' || problem !== command.problem) await this.store.report(id, { state, problem });
        if (!goesOn) return;
        await this.clock.sleep(retryMs * 2 ** (attempt - 1), line.closed);
      }
    }
  }

  private async write({ line, station, poller }: Placed, { id, steps, requestedBy }: Command): Promise<void> {
    const parsed = parseSteps(station.plan.family, steps.map(textOfStep));
    await line.visit(station, { purpose: 'command', requestedBy }, async (visit) => {
      if (!(await this.store.release(id, this.clock.fromNow(LONGEST_WRITE)))) return;
      const report = await runSteps(parsed, visit).then((): Report => ({ state: 'confirmed' }), reportOf);
      await this.store.report(id, report);
      // So that the readings show what came of it. After a failure one try must do in a call, which holds the modem.
      const options = report.state !== 'confirmed' && line.transport.limits ? { retries: 0 } : {};
      if (line.connection) await poller.poll(station, { purpose: 'poll', options }).catch(() => undefined);
    });
  }
}

function reportOf(error: unknown): Report {
  const problem = describeFailure(error);
  if (!(error instanceof ExchangeError) || error.outcome === 'unknown') return { state: 'unknown', problem };
  // Like an α2's "Error" by SMS, `rejected` leaves open that earlier steps were carried out.
  const refused = error.outcome === 'partly-done' || ['refused', 'tripped'].includes(error.reason);
  return { state: refused ? 'rejected' : 'failed', problem };
}
