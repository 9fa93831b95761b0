import { type DeliveryStatus, describeDeliveryStatus, encodeSubmit, readablePdu, type StatusReport } from '../../gsm';
import { type Clock, MINUTE, SECOND } from '../../time';
import { ROUND_TRIP_TEXT } from '../../transcript';
import { causeOf, SendError } from '../errors';
import type { Modem } from '../modem';
import type { PduReceiver } from '../options';
import type { Finding } from './examine';
import { waitUntil } from './wait-until';

export type RoundTripFinding = Omit<Finding, 'step'> & { step: 'send' | 'receive' | 'delivery' };

const MESSAGE_WAIT_MS = 2 * MINUTE;
const REPORT_WAIT_MS = 30 * SECOND;
/** The shortest validity that an SMS can have, so that a late test message does not arrive days later. */
const VALIDITY_MINUTES = 5;

/**
 * Sends one SMS to the modem's own number and waits for it. As the driver's receiver it takes only that SMS and its
 * delivery report. It refuses every other message, so that the driver leaves it in the modem for the server.
 */
export class RoundTrip implements PduReceiver {
  /** The PDUs that were left in the modem. */
  readonly others = new Set<string>();
  private sentAt?: Date;
  private sending?: Promise<unknown>;
  private reference?: number;
  private arrivedAfterMs?: number;
  private report?: StatusReport;

  constructor(private readonly clock: Clock) {}

  async store(pdus: string[]): Promise<void> {
    // The delivery report can come in the same bytes as the reference that it names.
    if (this.sentAt) await this.sending;
    const others = pdus.filter((hex) => !this.take(hex));
    for (const hex of others) this.others.add(hex);
    if (others.length > 0) throw new Error('The doctor stores no messages');
  }

  async *run(modem: Modem, to: string, signal: AbortSignal): AsyncGenerator<RoundTripFinding> {
    const [part] = encodeSubmit({ to, text: ROUND_TRIP_TEXT, statusReport: true, validityMinutes: VALIDITY_MINUTES });
    const beforeSend = (): Promise<void> => Promise.resolve(void (this.sentAt = this.clock.steady.now()));
    try {
      const sent = modem.send(part?.hex ?? '', { beforeSend }).then((reference) => (this.reference = reference));
      this.sending = sent.catch(() => undefined);
      await sent;
      yield { step: 'send', verdict: 'ok', detail: `The network took an SMS to ${to}` };
    } catch (error) {
      const { message, remedy } = error instanceof SendError ? error : causeOf(error);
      yield { step: 'send', verdict: 'failed', detail: message, remedy };
      if (!(error instanceof SendError) || error.outcome === 'not-sent') return;
    }
    const failed = (): boolean => this.delivery?.outcome === 'failed';
    await waitUntil(this.clock, () => this.arrivedAfterMs !== undefined || failed(), MESSAGE_WAIT_MS, signal);
    if (signal.aborted) return;
    yield this.arrival(to);
    if (this.reference === undefined) return;
    const reported = (): boolean => this.delivery !== undefined && this.delivery.outcome !== 'pending';
    await waitUntil(this.clock, reported, this.arrivedAfterMs === undefined ? 0 : REPORT_WAIT_MS, signal);
    yield this.deliveryFinding();
  }

  private get delivery(): DeliveryStatus | undefined {
    return this.report && describeDeliveryStatus(this.report.status);
  }

  private take(hex: string): boolean {
    // A PDU that was already refused, for example before the send, cannot be the test message or its report.
    const pdu = this.others.has(hex) ? undefined : readablePdu(hex);
    if (pdu?.type === 'deliver' && pdu.text === ROUND_TRIP_TEXT) {
      // If nothing has been sent yet, this is the late test SMS of an earlier run. It is only deleted.
      if (this.sentAt) this.arrivedAfterMs ??= this.clock.steady.since(this.sentAt);
      return true;
    }
    if (pdu?.type !== 'status-report' || pdu.reference !== this.reference) return false;
    this.report = pdu;
    return true;
  }

  private arrival(to: string): RoundTripFinding {
    if (this.arrivedAfterMs !== undefined) {
      const seconds = (this.arrivedAfterMs / SECOND).toFixed(1);
      return { step: 'receive', verdict: 'ok', detail: `It came back after ${seconds} s` };
    }
    const remedy =
      this.delivery?.outcome === 'delivered'
        ? `The network has delivered it. If ${to} is this SIM’s number, the modem does not show what it receives.`
        : `Check that ${to} is this SIM’s number, that the SIM has credit, and that the modem’s store is not full.`;
    return { step: 'receive', verdict: 'failed', detail: 'The SMS did not come back', remedy };
  }

  private deliveryFinding(): RoundTripFinding {
    const { delivery } = this;
    if (!delivery) {
      const remedy = 'Some operators send none. Messages then stay at "sent", and are never shown as delivered.';
      return { step: 'delivery', verdict: 'warning', detail: 'No delivery report came', remedy };
    }
    const verdict = delivery.outcome === 'delivered' ? 'ok' : 'warning';
    return { step: 'delivery', verdict, detail: `The delivery report says: ${delivery.meaning}` };
  }
}
