import { type Cancel, type Clock, SECOND } from '../../time';

export type DeliveryOutcome = 'delivered' | 'pending' | 'failed' | 'expired';

export interface QueuedSms {
  pdu: string;
  validForMs?: number;
  onOutcome?: (outcome: DeliveryOutcome) => void;
}

interface Held extends QueuedSms {
  cancelExpiry?: Cancel;
}

/** Store and forward: one queue a number, offered in order until the receiver refuses. */
export class MessageCentre {
  private readonly queues = new Map<string, Held[]>();
  private readonly lastStamps = new Map<string, number>();

  constructor(
    private readonly clock: Clock,
    private readonly offer: (to: string, pdu: string) => 'delivered' | 'pending' | 'failed',
  ) {}

  /** Now, or later if need be: messages in quick succession differ by a second (TS 23.040 §9.2.3.11). */
  stamp(from: string, to: string): Date {
    const pair = `${from} ${to}`;
    const second = Math.max(Math.floor(this.clock.now().getTime() / SECOND), (this.lastStamps.get(pair) ?? 0) + 1);
    this.lastStamps.set(pair, second);
    return new Date(second * SECOND);
  }

  waitingFor(number: string): number {
    return this.queues.get(number)?.length ?? 0;
  }

  accept(to: string, sms: QueuedSms): void {
    const held: Held = { ...sms };
    const queue = this.queues.get(to) ?? [];
    this.queues.set(to, queue);
    queue.push(held);
    this.forward(to);
    if (queue.at(-1) !== held) return;

    held.onOutcome?.('pending');
    if (held.validForMs === undefined) return;
    held.cancelExpiry = this.clock.after(held.validForMs, () => {
      queue.splice(queue.indexOf(held), 1);
      held.onOutcome?.('expired');
    });
  }

  forward(to: string): void {
    const queue = this.queues.get(to) ?? [];
    // Taken out before the offer, since a receiver may send or free a slot while it takes the message.
    for (let held = queue.shift(); held; held = queue.shift()) {
      const outcome = this.offer(to, held.pdu);
      if (outcome === 'pending') {
        queue.unshift(held);
        return;
      }
      held.cancelExpiry?.();
      held.onOutcome?.(outcome);
    }
    this.queues.delete(to);
  }

  close(): void {
    for (const held of [...this.queues.values()].flat()) held.cancelExpiry?.();
    this.queues.clear();
  }
}
