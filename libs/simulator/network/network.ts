import { EventEmitter } from 'node:events';
import { encodeDeliver, encodeDeliverPart, encodeStatusReport, sameNumber, type Submit } from '../../gsm';
import { type Clock, MINUTE } from '../../time';
import { Call, type CallKind } from './call';
import { Joiner } from './joiner';
import { MessageCentre, type DeliveryOutcome } from './message-centre';
import { record, type Subscriber } from './subscriber';

export interface DialOptions {
  kind?: CallKind;
  withheld?: boolean;
}

/** A whole message, its parts joined. */
export interface SentText {
  from: string;
  to: string;
  text: string;
}

/** One SMS that a modem submitted, with the reference that the modem gave it. */
export interface Submission extends Submit {
  from: string;
  pdu: string;
  at: Date;
}

interface NetworkEvents {
  submitted: [submission: Submission];
  text: [message: SentText];
  call: [call: Call];
}

// TP-ST (TS 23.040 §9.2.3.15): received; no response from the recipient; not obtainable; validity expired.
const STATUS: Record<DeliveryOutcome, number> = { delivered: 0x00, pending: 0x22, failed: 0x43, expired: 0x46 };
const PRICE_OF_SMS = 0.09;
const FIRST_BALANCE = 15;

/** A mobile network. A number that is no subscriber's takes every SMS, and cannot be called. */
export class Network extends EventEmitter<NetworkEvents> {
  /** From the range that Ofcom keeps for fiction, like every number that the simulator makes up. */
  readonly serviceCentre = '+447700900999';
  readonly submitted: Submission[] = [];
  /** From modems, phones and sites alike. */
  readonly texts: SentText[] = [];
  readonly calls: Call[] = [];
  /** Answers by USSD code. Any other well-formed code gives the balance. */
  readonly ussdAnswers = new Map<string, string>();
  private readonly subscribers = new Map<string, Subscriber>();
  private readonly restrictions = new Map<string, 'off' | 'barred'>();
  private readonly balances = new Map<string, number>();
  private readonly liveCalls = new Set<Call>();
  private readonly joiner = new Joiner();
  private readonly centre: MessageCentre;
  private concatReference = 0;
  private closed = false;

  constructor(readonly clock: Clock) {
    super();
    this.centre = new MessageCentre(clock, (to, pdu) => this.offer(to, pdu));
  }

  attach(subscriber: Subscriber): void {
    if (this.subscribers.has(subscriber.number)) throw new Error(`${subscriber.number} is already on the network`);
    this.subscribers.set(subscriber.number, subscriber);
  }

  /** Its messages wait until `restore` or the end of their validity, and its calls fail. */
  switchOff(number: string): void {
    this.restrict(number, 'off');
  }

  /** Messages and calls to it and from it fail. */
  bar(number: string): void {
    this.restrict(number, 'barred');
  }

  restore(number: string): void {
    this.restrictions.delete(number);
    this.offerAgain(number);
  }

  restriction(number: string): 'off' | 'barred' | undefined {
    return this.restrictions.get(number);
  }

  /** `from` may be a name, or a number that is no subscriber's. */
  sendText(from: string, to: string, text: string, { sentAt = this.centre.stamp(from, to) } = {}): void {
    if (this.restrictions.has(from)) return;
    this.concatReference = (this.concatReference + 1) % 256;
    const { concatReference, serviceCentre: smsc } = this;
    const pdus = encodeDeliver({ from, text, sentAt, concatReference, smsc });
    this.recordText({ from, to, text });
    this.inject(to, ...pdus);
  }

  /** Delivers PDUs as they are, whatever they hold. */
  inject(to: string, ...pdus: string[]): void {
    for (const pdu of pdus) this.centre.accept(this.resolve(to), { pdu });
  }

  submit(from: string, pdu: string, submit: Submit): void {
    const at = this.clock.now();
    const submission = { ...submit, from, pdu, at };
    this.setBalance(from, Math.max(0, this.balance(from) - PRICE_OF_SMS));
    record(this.submitted, submission);
    this.emit('submitted', submission);
    const text = this.joiner.add(`${from} ${submit.to}`, submit);
    if (text !== undefined) this.recordText({ from, to: submit.to, text });
    // The sender gets its reference before any report or reply.
    setImmediate(() => {
      if (!this.closed) this.forward(submission);
    });
  }

  /** How many PDUs the network is holding for a number. */
  waitingFor(number: string): number {
    return this.centre.waitingFor(number);
  }

  offerAgain(number: string): void {
    this.centre.forward(number);
  }

  dial(from: string, to: string, { kind = 'voice', withheld = false }: DialOptions = {}): Call {
    const call = new Call(from, this.resolve(to), kind, withheld);
    const engaged = from === call.to || this.callOf(call.to) !== undefined;
    record(this.calls, call);
    this.liveCalls.add(call);
    call.on('ended', () => this.liveCalls.delete(call));
    this.emit('call', call);
    setImmediate(() => {
      const called = this.subscribers.get(call.to);
      const restricted = this.restrictions.has(from) || this.restrictions.has(call.to);
      if (!called || called.reachable === false || restricted) call.end('unreachable');
      else if (engaged) call.end('busy');
      else if (call.state === 'dialling') called.incomingCall(call);
      call.startRinging(this.clock);
    });
    return call;
  }

  /** The call that a number is in now. */
  callOf(number: string): Call | undefined {
    return [...this.liveCalls].find(({ from, to }) => from === number || to === number);
  }

  balance(number: string): number {
    return this.balances.get(number) ?? FIRST_BALANCE;
  }

  setBalance(number: string, euros: number): void {
    this.balances.set(number, euros);
  }

  ussd(from: string, code: string): string | undefined {
    const balance = `Your balance is ${this.balance(from).toFixed(2)} EUR.`;
    return this.ussdAnswers.get(code) ?? (/^[*#][\d*#]*#$/.test(code) ? balance : undefined);
  }

  close(): void {
    this.closed = true;
    for (const call of [...this.liveCalls]) call.dropCarrier();
    this.centre.close();
  }

  private forward(submission: Submission): void {
    const { from, to, reference, dcs, validityMinutes, validUntil } = submission;
    const smsc = this.serviceCentre;
    const sentAt = this.centre.stamp(from, to);
    const report = (outcome: DeliveryOutcome): void => {
      const dischargedAt = this.clock.now();
      this.inject(from, encodeStatusReport({ to, reference, status: STATUS[outcome], sentAt, dischargedAt, smsc }));
    };
    const untilAbsolute = validUntil ? -this.clock.since(validUntil) : undefined;
    this.centre.accept(this.resolve(to), {
      pdu: encodeDeliverPart({ from, sentAt, smsc, dcs }, submission),
      validForMs: validityMinutes === null ? untilAbsolute : validityMinutes * MINUTE,
      onOutcome: submission.statusReport ? report : undefined,
    });
  }

  private offer(to: string, pdu: string): Exclude<DeliveryOutcome, 'expired'> {
    const restriction = this.restrictions.get(to);
    if (restriction) return restriction === 'barred' ? 'failed' : 'pending';
    const subscriber = this.subscribers.get(to);
    return !subscriber || (subscriber.reachable !== false && subscriber.receivePdu(pdu)) ? 'delivered' : 'pending';
  }

  private restrict(number: string, restriction: 'off' | 'barred'): void {
    this.restrictions.set(number, restriction);
    this.callOf(number)?.dropCarrier();
    this.offerAgain(number);
  }

  private resolve(dialled: string): string {
    if (dialled.startsWith('+') || this.subscribers.has(dialled)) return dialled;
    return [...this.subscribers.keys()].find((number) => sameNumber(number, dialled)) ?? dialled;
  }

  private recordText(message: SentText): void {
    record(this.texts, message);
    this.emit('text', message);
  }
}
