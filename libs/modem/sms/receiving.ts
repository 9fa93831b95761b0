import { type Cancel, SECOND } from '../../time';
import { fieldsOf, integerOf, prefixOf } from '../at/lines';
import { AtTimeout } from '../at/reply';
import type { Unsolicited } from '../at/unsolicited';
import type { AtCommands, JobPriority } from '../commands';
import { type ModemCause, causeOf, messageOf } from '../errors';
import { REPORT_STORE } from '../setup/choose-stores';
import type { Initialiser } from '../setup/initialiser';
import type { SmsSetup } from '../setup/sms-setup';
import type { StatusTracker } from '../status';
import { AnnouncementCounter, type PduKind, pduKindOf } from './announcement-counter';
import type { ReceiverQueue } from './receiver-queue';
import { StoreScheduler } from './store-scheduler';
import { CLOGGED, NO_ROOM, ReceivingHealth } from './receiving-health';
import { ReportBatcher } from './report-batcher';
import { reportFromText } from './text-mode';

/** The main store is selected again once the reports of a run of sends have been fetched. */
const RETURN_AFTER_MS = 2 * SECOND;
/** A modem may announce a message before it has finished writing it to the SIM. */
const LATEST_WRITE_MS = 2 * SECOND;

export interface ReceivingParts {
  at: AtCommands;
  initialiser: Initialiser;
  receiverQueue: ReceiverQueue;
  status: StatusTracker;
  /** Queues a job that has the modem to itself. */
  queue: (priority: JobPriority, job: () => Promise<void>) => void;
  /** Does the set-up steps that are still missing. Call it only from within a job. */
  initialise: () => Promise<void>;
  /** The fault or the warning has changed. */
  changed: () => void;
}

/** Fetches what the modem announces and what polls find, and tries another way when that goes wrong. */
export class Receiving {
  private readonly health: ReceivingHealth;
  private readonly reportBatcher: ReportBatcher;
  private readonly counters: Record<PduKind, AnnouncementCounter>;
  private setup?: SmsSetup;
  private scheduler?: StoreScheduler;
  /** The first messages found after a set-up may have come while announcements were off, so they raise no warning. */
  private isCatchingUp = true;
  /** When all stores were searched for something that was announced. */
  private searchedAt?: Date;
  private hasReceived = false;
  private isRetrying = false;
  private expectsReport = false;
  private foundInUnwatchedStore = false;
  private cancelRead?: Cancel;

  constructor(private readonly parts: ReceivingParts) {
    const { clock } = parts.at;
    this.health = new ReceivingHealth(clock, parts.initialiser.workarounds);
    this.reportBatcher = new ReportBatcher(clock, () => this.announced('report', REPORT_STORE));
    this.counters = { message: new AnnouncementCounter(clock), report: new AnnouncementCounter(clock) };
  }

  /** Why no message can be received. */
  get fault(): ModemCause | undefined {
    return this.health.fault ?? (this.scheduler?.isClogged ? CLOGGED : undefined);
  }

  /** Why some messages may be lost or late. */
  get warning(): ModemCause | undefined {
    const missing = this.scheduler?.missing;
    if (missing) return causeOf(missing);
    return this.health.warning ?? (this.setup?.storage?.total === 0 && !this.hasReceived ? NO_ROOM : undefined);
  }

  /** Call it after each set-up, and after the set-up has been lost. */
  follow(): void {
    const { at, receiverQueue, status, initialiser } = this.parts;
    const { sms, stores } = initialiser;
    if (sms === this.setup) return;
    this.setup = sms;
    this.isCatchingUp = true;
    if (!sms) return;
    this.scheduler?.use(sms);
    this.scheduler ??= new StoreScheduler(
      { at, stores, receiverQueue, status, onArrival: (store, pdu) => this.arrived(store, pdu) },
      sms,
    );
    // After a failure the next poll is soon enough.
    if (!this.health.isFailing) this.poll();
  }

  poll(): void {
    void this.parts.receiverQueue.flush();
    this.scheduler?.poll();
    // In case the modem keeps the report without announcing it.
    if (this.expectsReport && this.parts.initialiser.workarounds.reportStoreWorks) {
      this.scheduler?.announce(REPORT_STORE, undefined);
    }
    this.expectsReport = false;
    this.work();
  }

  /** A message has left that asks for a delivery report. */
  expectReport(): void {
    this.expectsReport = true;
  }

  /** Returns whether the line was about a message or a report. */
  heard({ line, pdu }: Unsolicited): boolean {
    const prefix = prefixOf(line);
    if (prefix === '+CMTI' || prefix === '+CDSI') {
      const [store = '', index] = fieldsOf(line);
      const kind = prefix === '+CDSI' || store === REPORT_STORE ? 'report' : 'message';
      if (store === REPORT_STORE && this.setup?.names.includes(store)) this.reportBatcher.announce();
      else this.announced(kind, store, integerOf(index));
    } else if (prefix === '+CDS' || pdu) {
      const report = pdu ?? reportFromText(fieldsOf(line));
      if (report) this.parts.receiverQueue.offer(report);
      this.expectsReport = false;
      this.health.reports('matched');
    } else return false;
    return true;
  }

  stop(): void {
    this.reportBatcher.stop();
    this.cancelRead?.();
  }

  private announced(kind: PduKind, store: string, index?: number): void {
    if (!this.scheduler) return;
    if (kind === 'report') this.expectsReport = false;
    this.counters[kind].announce(`${store} ${index}`);
    this.scheduler.announce(store, index);
    this.work();
  }

  private arrived(store: string, pdu: string): void {
    const { message, report } = this.counters;
    const isReport = store === REPORT_STORE || pduKindOf(pdu) === 'report';
    this.hasReceived = true;
    if (isReport) report.find();
    // Some modems keep a report among the messages, and announce it as one.
    const passesForMessage = store !== REPORT_STORE && message.isWaiting && !report.isWaiting;
    if (!isReport || passesForMessage) message.find();
    this.foundInUnwatchedStore ||= !isReport && !this.scheduler?.isWatched(store);
  }

  private work(): void {
    const { scheduler } = this;
    if (!this.setup || !scheduler?.hasWork) return;
    this.cancelRead?.();
    // Retries get the lowest priority: each can end in a time-out, and outgoing messages must not wait for them all.
    this.parts.queue(this.isRetrying ? 'send' : 'receive', async () => {
      const { initialiser, initialise } = this.parts;
      if (!initialiser.configured) await initialise();
      if (!initialiser.sms) return;
      const before = this.fault ?? this.warning;
      await this.round(scheduler);
      if (!scheduler.hasWork) await this.review(scheduler);
      this.publishChange(before);
      this.work();
    });
  }

  private async round(scheduler: StoreScheduler): Promise<void> {
    try {
      if (await scheduler.round()) this.health.readingWorks();
      this.isRetrying = false;
    } catch (error) {
      this.parts.at.ending.throwIfAborted();
      await this.failed(scheduler, error);
    }
  }

  private async failed(scheduler: StoreScheduler, error: unknown): Promise<void> {
    const { at, status, initialiser, initialise } = this.parts;
    at.channel.trace.note(messageOf(error));
    if (error instanceof AtTimeout) status.count('timeouts');
    // The SIM may be out, or the modem may have rebooted. In both cases the reading method is not at fault.
    await initialiser.verify();
    await initialiser.verifySim();
    this.isRetrying = initialiser.sms !== undefined;
    if (this.isRetrying && !scheduler.failed(error)) return;
    status.recordError(error);
    for (const counter of Object.values(this.counters)) counter.close();
    this.searchedAt = undefined;
    if (this.isRetrying) this.health.readingFails(scheduler.main, error);
    initialiser.sms = undefined;
    await initialise();
  }

  /** When nothing is left to fetch, compares what was announced with what was found. */
  private async review(scheduler: StoreScheduler): Promise<void> {
    const { message, report } = this.counters;
    const { initialiser, initialise } = this.parts;
    if (this.keepsSearching(scheduler)) return;
    const found = message.close();
    const outcome = found === 'unannounced' && this.isCatchingUp ? 'quiet' : found;
    scheduler.checksOtherStoresOften ||= outcome === 'unannounced' && this.foundInUnwatchedStore;
    this.searchedAt = undefined;
    this.isCatchingUp = this.foundInUnwatchedStore = false;
    // After a reboot that has not been noticed yet, nothing is announced.
    if (outcome === 'unannounced') await initialiser.verify();
    if (!initialiser.configured) return initialise();

    const changes = [
      this.health.messages(outcome, scheduler.main),
      this.health.reports(report.close()),
      scheduler.isClogged && this.health.avoid(scheduler.main),
    ];
    if (changes.includes(true)) {
      initialiser.sms = undefined;
      await initialise();
    } else if (scheduler.isAwayFromMain && !this.health.isFailing) this.readMainAfter(RETURN_AFTER_MS, scheduler);
  }

  /** Searches for an announced message that is missing: in every store, and again 2 s later. True until that ends. */
  private keepsSearching(scheduler: StoreScheduler): boolean {
    const { message, report } = this.counters;
    const { steady } = this.parts.at.clock;
    if (message.outcome !== 'empty' && report.outcome !== 'empty') return false;
    if (!this.searchedAt) {
      this.searchedAt = steady.now();
      message.searched();
      scheduler.checkAll();
      return true;
    }
    const leftMs = LATEST_WRITE_MS - steady.since(this.searchedAt);
    if (message.outcome !== 'empty' || leftMs <= 0) return false;
    this.readMainAfter(leftMs, scheduler);
    return true;
  }

  private readMainAfter(ms: number, scheduler: StoreScheduler): void {
    this.cancelRead?.();
    this.cancelRead = this.parts.at.clock.after(ms, () => {
      scheduler.announce(scheduler.main, undefined);
      this.work();
    });
  }

  private publishChange(before: ModemCause | undefined): void {
    const now = this.fault ?? this.warning;
    if (now?.message === before?.message) return;
    if (now && !this.health.fault) this.parts.status.recordCause(now);
    this.parts.changed();
  }
}
