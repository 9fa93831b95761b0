/** Jobs of one lane run in the order in which they fall due. A slow lane holds up no other. */
export interface Lane {
  name: string;
  concurrency: number;
}

/** For work that touches only the database. Whatever waits on the outside needs a lane of its own. */
export const MAIN_LANE: Lane = { name: 'main', concurrency: 1 };

/** Return `{ again }` to be run once more at that time. A handler that throws is undone and tried again later. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- most handlers return nothing
export type JobHandler<Payload> = (payload: Payload) => Promise<{ again: Date } | undefined | void>;

export interface JobQueue<Payload> {
  /** Joins the transaction that is under way. A job cannot be withdrawn: its handler checks that it is still wanted. */
  add(payload: Payload, runAt?: Date): Promise<void>;
  /** For a time of the calendar, which stays when the clock is set back. With `add`, the wait then begins anew. */
  addAt(payload: Payload, time: Date): Promise<void>;
  /** Adds a job for each row of a statement that returns a jsonb column `payload`, in that same statement. */
  addForEach(statement: string, parameters: unknown[]): Promise<void>;
  /** Makes all that wait for a later time due now. */
  hurry(): Promise<void>;
}

export interface JobTrouble {
  kind: string;
  failures: number;
  /** Null once the job has succeeded after all. */
  error: string | null;
}
