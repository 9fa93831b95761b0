import { z } from 'zod';

/** A kind of event. Its name and the shape of its data are stored in waiting jobs, so they must outlast releases. */
export class EventType<Data extends object> {
  constructor(
    readonly name: string,
    readonly schema: z.ZodType<Data>,
  ) {}

  of(data: Data): PublishedEvent {
    return { type: this.name, data };
  }
}

export interface PublishedEvent {
  type: string;
  data: object;
}

/** A time in an event, which is stored as JSON. */
export const eventTime = z.coerce.date();

/** An event as a consumer gets it. `publishedAt` is when it happened, however long it has waited since. */
export type Consumed<Data> = Data & { publishedAt: Date };

const publication = z.object({ publishedAt: eventTime });

export interface Subscription {
  type: string;
  wants(data: unknown): boolean;
  handle(stored: unknown[]): Promise<unknown>;
}

/** A part of Sitewire that acts on events. `src/event-consumers.ts` lists them all. */
export interface EventConsumer {
  readonly subscriptions: Subscription[];
}

/**
 * `handle` gets the events in order, several at once, in the transaction that marks them as done. An event that fails
 * is tried again later, and the following ones do not wait for it. `wants` spares the queue the events that need no
 * action. It runs when the event is published, so it must be quick and must not wait for anything.
 */
export function subscribe<Data extends object>(
  { name, schema }: EventType<Data>,
  handle: (events: Consumed<Data>[]) => Promise<unknown>,
  wants: (event: Data) => boolean = () => true,
): Subscription {
  return {
    type: name,
    wants: (data) => wants(data as Data),
    handle: (stored) => handle(stored.map((data) => ({ ...schema.parse(data), ...publication.parse(data) }))),
  };
}
