import type { Link } from '../link';
import { CallError, dialString } from './calls/call-error';
import { type DataCallOptions, holdDataCall } from './calls/data-call';
import { type IncomingCall, RingTracker } from './calls/incoming';
import { RingOut, type RingOutcome } from './calls/ring-out';
import { ModemError, SendError } from './errors';
import type { SendOptions } from './options';
import type { ModemSession, ModemContext } from './session';
import { unblockSim } from './setup/sim';
import { notSent, sendPdu } from './sms/send';
import { wantsReport } from './sms/text-submit';
import { Ussd } from './sms/ussd';

/** The operations of a connected modem: sending, USSD, unblocking the SIM and calls. */
export class Operations {
  private readonly ussd: Ussd;
  private readonly incoming: RingTracker;
  isInCall = false;

  constructor(
    readonly session: ModemSession,
    private readonly context: ModemContext,
    onCall: (call: IncomingCall) => void,
  ) {
    this.ussd = new Ussd(session.at);
    this.incoming = new RingTracker(context.clock, onCall);
    session.listeners.add((line) => (line.startsWith('+CUSD:') ? this.ussd.heard(line) : this.incoming.heard(line)));
    session.at.ending.addEventListener('abort', () => this.incoming.finish(false));
  }

  async send(pdu: string, options: SendOptions): Promise<number> {
    const { session } = this;
    const { initialiser } = session;
    try {
      return await session.run('send', async () => {
        // After an unnoticed reboot into text mode the length would be taken for a phone number.
        await initialiser.verify({ unlessFresh: true });
        if (!initialiser.configured) await session.initialise();
        if (!initialiser.sms) throw new SendError('other-modem', unavailable(this.context));
        const { sms, workarounds } = initialiser;
        const reference = await sendPdu({ at: session.at, format: sms.format, workarounds }, pdu, options);
        if (wantsReport(pdu)) session.receiving.expectReport();
        return reference;
      });
    } catch (error) {
      throw error instanceof SendError ? error : notSent(error);
    }
  }

  askUssd(code: string): Promise<string> {
    return this.ussd.ask(code, (job) => this.session.run('check', job));
  }

  unblock(puk: string, newPin: string): Promise<void> {
    const { session } = this;
    return session.run('call', async () => {
      await unblockSim(session.at, this.context.settings, puk, newPin);
      this.context.settings.pin = newPin;
      await session.initialise();
    });
  }

  ring(number: string, ms: number): Promise<RingOutcome> {
    const { session } = this;
    const digits = dialString(number);
    return this.inCall(async () => {
      const call = new RingOut(session.at, this.context.settings.kind ?? 'gsm');
      const listener = (line: string): void => call.heard(line);
      session.listeners.add(listener);
      return call.ring(digits, ms).finally(() => session.listeners.delete(listener));
    });
  }

  dial(number: string, options: DataCallOptions): Promise<Link> {
    const command = `ATD${dialString(number)}`;
    return this.dataCall(`the call to ${number}`, options, () => command);
  }

  answer(call: IncomingCall, options: DataCallOptions): Promise<Link> {
    return this.dataCall(`the call from ${call.from ?? 'an unknown number'}`, options, () => {
      // Checked at the last moment: by now it may be somebody else who is ringing.
      if (!this.incoming.isRinging(call)) throw new CallError('no-carrier', 'the caller has hung up');
      this.incoming.finish(true);
      return 'ATA';
    });
  }

  private dataCall(name: string, options: DataCallOptions, command: () => string): Promise<Link> {
    return new Promise((onConnect, reject) => {
      this.inCall(() => holdDataCall(this.session.at, command(), { ...options, name, onConnect })).catch(reject);
    });
  }

  /** Afterwards the modem is initialised again, which also drains what arrived meanwhile. */
  private inCall<T>(call: () => Promise<T>): Promise<T> {
    const { session } = this;
    return session.run('call', async () => {
      const { status } = this.context;
      this.isInCall = true;
      // A receiving fault or a warning stays in the status during a call, so that its alarm does not clear.
      if (!session.sendsOnly) status.enter('in-call', session.receiving.warning);
      try {
        return await call();
      } finally {
        this.isInCall = false;
        session.initialiser.forget();
        session.check();
      }
    });
  }
}

export function unavailable({ status }: ModemContext): ModemError {
  const { state, cause } = status.current;
  return new ModemError('unavailable', cause?.message ?? `The modem is ${state}`, cause?.remedy ?? 'Try again later.');
}
