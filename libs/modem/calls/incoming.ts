import { type Cancel, type Clock, SECOND } from '../../time';
import { fieldsOf, prefixOf } from '../at/lines';
import { withPlus } from '../setup/network';

export interface IncomingCall {
  readonly at: Date;
  /** Null if it is withheld or the network does not give it. */
  readonly from: string | null;
  readonly withheld: boolean;
  /** How often it has rung so far. */
  readonly rings: number;
  /** Resolves when the ringing stops. */
  readonly ended: Promise<{ rings: number; answered: boolean }>;
}

interface Ringing {
  call: { -readonly [K in keyof IncomingCall]: IncomingCall[K] };
  identified: boolean;
  announced: boolean;
  resolve: (end: Awaited<IncomingCall['ended']>) => void;
  cancelEnd: Cancel;
  cancelAnnouncement: Cancel;
}

/** Rings come up to six seconds apart. */
const QUIET_MS = 8 * SECOND;
/** On a land line the number comes between the first ring and the second. */
const NUMBER_WAIT_MS = 4 * SECOND;

/** Makes one call out of a run of RING and +CLIP lines. */
export class RingTracker {
  private ringing?: Ringing;

  constructor(
    private readonly clock: Clock,
    private readonly onCall: (call: IncomingCall) => void,
  ) {}

  isRinging(call: IncomingCall): boolean {
    return this.ringing?.call === call;
  }

  heard(line: string): void {
    if (line === 'RING' || prefixOf(line) === '+CRING') this.ring();
    else if (line === 'NO CARRIER') this.finish(false);
    else if (/^\+CLIP: *("|,|$)/.test(line)) {
      const [number = '', type, , , , validity] = fieldsOf(line);
      this.identify(withPlus(number, type), validity !== '2');
    } else if (line.startsWith('NMBR')) {
      const number = line.replace(/^NMBR ?= ?/, '');
      this.identify(number, number === 'P');
    }
  }

  finish(answered: boolean): void {
    const { ringing } = this;
    if (!ringing) return;
    this.announce(ringing);
    this.ringing = undefined;
    ringing.cancelEnd();
    ringing.resolve({ rings: ringing.call.rings, answered });
  }

  private ring(): Ringing {
    const ringing = (this.ringing ??= this.begin());
    ringing.call.rings += 1;
    ringing.cancelEnd();
    ringing.cancelEnd = this.clock.after(QUIET_MS, () => this.finish(false));
    return ringing;
  }

  private begin(): Ringing {
    let resolve: Ringing['resolve'] = () => undefined;
    const ended: IncomingCall['ended'] = new Promise((settle) => (resolve = settle));
    const ringing: Ringing = {
      call: { at: this.clock.now(), from: null, withheld: false, rings: 0, ended },
      identified: false,
      announced: false,
      resolve,
      cancelEnd: () => undefined,
      cancelAnnouncement: this.clock.after(NUMBER_WAIT_MS, () => this.announce(ringing)),
    };
    return ringing;
  }

  private identify(number: string, withheldIfEmpty: boolean): void {
    const from = /^\+?[\d*#]{1,30}$/.test(number) ? number : null;
    let ringing = this.ringing ?? this.ring();
    if (ringing.identified && ringing.call.from !== from) {
      // The ring before this number was already the next caller's.
      ringing.call.rings = Math.max(1, ringing.call.rings - 1);
      this.finish(false);
      ringing = this.ring();
    }
    Object.assign(ringing.call, { from, withheld: from === null && withheldIfEmpty });
    ringing.identified = true;
    this.announce(ringing);
  }

  private announce(ringing: Ringing): void {
    ringing.cancelAnnouncement();
    if (ringing.announced) return;
    ringing.announced = true;
    this.onCall(ringing.call);
  }
}
