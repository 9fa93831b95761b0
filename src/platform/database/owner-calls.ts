import { Injectable, Logger } from '@nestjs/common';
import { Clock, HOUR } from '../../../libs/time';
import { Conflict, messageOf, Refusal, Unavailable } from '../errors';
import { RecurringTasks } from '../recurring-tasks';
import { Secrets } from '../secrets/secrets';
import { Coordination } from './coordination';
import * as queries from './coordination.queries';
import { Database } from './database';

/** Input and output travel as JSON. */
export type OwnerCall<Input, Output> = (lease: string, input: Input) => Promise<Output>;

interface Answer {
  output?: unknown;
  error?: string;
  /** Whether the request was at fault, rather than the device. */
  refused?: boolean;
}

/** Runs something on whichever server holds a lease, at most once, so that any server can serve any request. */
@Injectable()
export class OwnerCalls {
  private readonly logger = new Logger('OwnerCalls');
  private readonly handlers = new Map<string, (input: unknown) => Promise<unknown>>();

  constructor(
    private readonly database: Database,
    private readonly coordination: Coordination,
    private readonly secrets: Secrets,
    private readonly clock: Clock,
    tasks: RecurringTasks,
  ) {
    coordination.on('calls:asked', () => void this.takeCalls().catch((error: unknown) => this.logger.warn(error)));
    tasks.onOneServer('forget-owner-calls', HOUR, () => database.run(queries.deleteExpiredOwnerCalls(clock.now())));
  }

  /** Call in a constructor. Neither side runs in a transaction. A failure arrives as `Conflict` or `Unavailable`. */
  define<Input, Output>(
    kind: string,
    timeoutMs: number,
    handler: (input: Input) => Promise<Output>,
  ): OwnerCall<Input, Output> {
    this.handlers.set(kind, handler as (input: unknown) => Promise<unknown>);
    return (lease, input) =>
      this.database.detached(async () => {
        const json = JSON.stringify(input);
        const answer = this.coordination.holds(lease)
          ? await this.run(kind, json)
          : await this.ask(lease, kind, json, timeoutMs);
        const { output, error, refused } = JSON.parse(answer) as Answer;
        if (error !== undefined) throw refused ? new Conflict(error) : new Unavailable(error);
        return output as Output;
      });
  }

  private async run(kind: string, input: string): Promise<string> {
    let answer: Answer;
    try {
      answer = { output: await this.handlers.get(kind)?.(JSON.parse(input)) };
    } catch (error) {
      answer = { error: messageOf(error), refused: error instanceof Refusal && !(error instanceof Unavailable) };
    }
    return JSON.stringify(answer);
  }

  private async ask(lease: string, kind: string, input: string, timeoutMs: number): Promise<string> {
    if (!(await this.coordination.heldAnywhere([lease])).has(lease))
      throw new Unavailable(`No running server has ${lease}.`);
    const expiresAt = this.clock.fromNow(timeoutMs);
    const { id } = await this.database.one(queries.insertOwnerCall(lease, kind, this.secrets.seal(input), expiresAt));
    const answered = new AbortController();
    const stopListening = this.coordination.on(`calls:${id}`, () => answered.abort());
    await this.coordination
      .announce('calls:asked')
      .then(() => this.clock.sleep(timeoutMs, answered.signal))
      .finally(stopListening);
    const ended = await this.database.first(queries.deleteOwnerCall(id));
    if (!ended?.answer)
      throw new Unavailable(`The server that has ${lease} did not answer. It may still have done what was asked.`);
    return ended.answer;
  }

  private async takeCalls(): Promise<void> {
    const leases = this.coordination.held();
    if (leases.length === 0) return;
    const calls = await this.database.all(queries.claimOwnerCalls(leases, this.clock.now()));
    await Promise.all(calls.map((call) => this.answer(call)));
  }

  private async answer({ id, kind, sealedInput }: queries.OwnerCallRow): Promise<void> {
    const answer = await Promise.resolve()
      .then(() => this.run(kind, this.secrets.open(sealedInput)))
      .catch((error: unknown) => JSON.stringify({ error: messageOf(error) }));
    await this.database.run(queries.answerOwnerCall(id, answer));
    await this.coordination.announce(`calls:${id}`);
  }
}
