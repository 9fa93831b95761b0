import { EventEmitter } from 'node:events';
import { readablePdu } from '../../gsm';
import type { Link } from '../../link';
import type { Serve } from '../hosts/host';
import type { Call } from './call';
import { Joiner } from './joiner';
import type { DialOptions, Network } from './network';
import { record, type Subscriber } from './subscriber';

export interface ReceivedText {
  from: string;
  text: string;
}

interface PhoneEvents {
  sms: [message: ReceivedText];
  /** Once a ring. No number when it is withheld. */
  ring: [from: string | undefined, call: Call];
}

/** A person's phone, and the radio of a simulated site. */
export class Phone extends EventEmitter<PhoneEvents> implements Subscriber {
  readonly inbox: ReceivedText[] = [];
  /** Incoming calls, each with the number of rings heard. */
  readonly calls: Call[] = [];
  busy = false;
  private readonly joiner = new Joiner();
  private dataAnswer?: { serve: Serve; afterRings: number };

  constructor(
    private readonly network: Network,
    readonly number: string,
  ) {
    super();
    network.attach(this);
  }

  send(to: string, text: string): void {
    this.network.sendText(this.number, to, text);
  }

  call(to: string, options?: DialOptions): Call {
    return this.network.dial(this.number, to, options);
  }

  /** Makes a data call. Rejects with the reason when it is not answered. */
  connect(to: string, options?: Pick<DialOptions, 'withheld'>): Promise<Link> {
    return new Promise((resolve, reject) => {
      const call = this.call(to, { ...options, kind: 'data' });
      call.on('answered', resolve).on('ended', (ending) => reject(new Error(`The call to ${to} ended: ${ending}`)));
    });
  }

  /** From now on it picks up data calls, and hands each one's link to `serve`. */
  answerDataCalls(serve: Serve, { afterRings = 1 } = {}): void {
    this.dataAnswer = { serve, afterRings };
  }

  receivePdu(pdu: string): boolean {
    const part = readablePdu(pdu);
    if (part?.type !== 'deliver') return true;
    const text = this.joiner.add(part.from, part);
    if (text === undefined) return true;
    const message = { from: part.from, text };
    record(this.inbox, message);
    this.emit('sms', message);
    return true;
  }

  incomingCall(call: Call): void {
    if (this.busy) return call.end('busy');
    record(this.calls, call);
    call.on('ring', () => {
      this.emit('ring', call.callerId, call);
      const answer = call.kind === 'data' && call.state === 'ringing' ? this.dataAnswer : undefined;
      if (answer && call.rings >= answer.afterRings) answer.serve(call.answer());
    });
  }
}
