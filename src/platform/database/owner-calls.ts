import { Injectable, Logger } from '@nestjs/common';
import { Clock, HOUR } from '../../../libs/time';
import { Conflict, messageOf, Refusal, Unavailable } from '../errors';
import { RecurringTasks } from '../recurring-tasks';
import { Secrets } from '../secrets/secrets';
import { Coordination } from './coordination';
import { Database } from './database';

/** Input and output travel as JSON. */
export type OwnerCall<Input, Output> = (lease: string, input: Input) => Promise<Output>;

interface Answer {
  output?: unknown;
  error?: string;
  /** Whether the request was at fault, rather than the device. */
  refused?: boolean;
}

interface CallRow {
  id: number;
  kind: string;
  sealedInput: string;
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
    tasks.onOneServer('forget-owner-calls', HOUR, () =>
      database.rows('DELETE FROM owner_calls WHERE expires_at < $1', [clock.now()]),
    );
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
    const call = await this.database.row<{ id: number }>(
      'INSERT INTO owner_calls (lease, kind, sealed_input, expires_at) VALUES ($1, $2, $3, $4) RETURNING id',
      [lease, kind, this.secrets.seal(input), expiresAt],
    );
    const answered = new AbortController();
    const stopListening = this.coordination.on(`calls:${String(call?.id)}`, () => answered.abort());
    await this.coordination
      .announce('calls:asked')
      .then(() => this.clock.sleep(timeoutMs, answered.signal))
      .finally(stopListening);
    const ended = await this.database.row<{ answer: string | null }>(
      'DELETE FROM owner_calls WHERE id = $1 RETURNING answer',
      [call?.id],
    );
    if (!ended?.answer)
      throw new Unavailable(`The server that has ${lease} did not answer. It may have acted all the same.`);
    return ended.answer;
  }

  private async takeCalls(): Promise<void> {
    const leases = this.coordination.held();
    if (leases.length === 0) return;
    const calls = await this.database.rows<CallRow>(
      `UPDATE owner_calls SET taken = true WHERE NOT taken AND lease = ANY($1) AND expires_at > $2
       RETURNING id, kind, sealed_input AS "sealedInput"`,
      [leases, this.clock.now()],
    );
    await Promise.all(calls.map((call) => this.answer(call)));
  }

  private async answer({ id, kind, sealedInput }: CallRow): Promise<void> {
    const answer = await Promise.resolve()
      .then(() => this.run(kind, this.secrets.open(sealedInput)))
      .catch((error: unknown) => JSON.stringify({ error: messageOf(error) }));
    await this.database.rows('UPDATE owner_calls SET answer = $2 WHERE id = $1', [id, answer]);
    await this.coordination.announce(`calls:${id}`);
  }
}
