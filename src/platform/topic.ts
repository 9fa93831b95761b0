/**
 * A hook with which a module calls later modules without importing them. Subscribers run one after another inside the
 * publisher's transaction, so an error in one undoes the change. For work that may follow the commit, use `Events`.
 */
export class Topic<Event> {
  private readonly subscribers: ((event: Event) => Promise<unknown>)[] = [];

  subscribe(subscriber: (event: Event) => Promise<unknown>): void {
    this.subscribers.push(subscriber);
  }

  async publish(event: Event): Promise<void> {
    for (const subscriber of this.subscribers) await subscriber(event);
  }
}
