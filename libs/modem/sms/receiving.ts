import { type Cancel, SECOND } from '../../time';
import { fieldsOf, integerOf, prefixOf } from '../at/lines';
import { AtTimeout } from '../at/reply';
import type { Unsolicited } from '../at/unsolicited';
import type { Commands, JobPriority } from '../commands';
import { type Cause, causeOf, messageOf } from '../errors';
import { REPORT_STORE } from '../setup/choose-stores';
import type { Readiness } from '../setup/readiness';
import type { SmsSetup } from '../setup/sms-setup';
import type { StatusBoard } from '../status';
import { AnnouncementTally, type Kind, kindOf } from './announcement-tally';
import type { Handover } from './handover';
import { Inbox } from './inbox';
import { CLOGGED, NO_ROOM, ReceivingHealth } from './receiving-health';
import { ReportGathering } from './report-gathering';
import { reportFromText } from './text-mode';

/** The main store is selected again once the reports of a run of sends have been fetched. */
const RETURN_AFTER_MS = 2 * SECOND;
/** A modem may announce a message before it has finished writing it to the SIM. */
const LATEST_WRITE_MS = 2 * SECOND;

export interface ReceivingParts {
  at: Commands;
  readiness: Readiness;
  handover: Handover;
  status: StatusBoard;
  /** Queues a job that has the modem to itself. */
  queue: (priority: JobPriority, job: () => Promise<void>) => void;
  /** Does whatever set-up is due. Only from within a job. */
  establish: () => Promise<void>;
  /** The fault or the warning has changed. */
  changed: () => void;
}

/** Fetches what the modem announces and what polls find, and tries another way when that goes wrong. */
export class Receiving {
  private readonly health: ReceivingHealth;
  private readonly gathering: ReportGathering;
  private readonly tallies: Record<Kind, AnnouncementTally>;
  private setup?: SmsSetup;
  private inbox?: Inbox;
  /** What is found first after a set-up may have come while announcements were off. */
  private isCatchingUp = true;
  /** When all stores were searched for something that was announced. */
  private searchedAt?: Date;
  private hasReceived = false;
  private isRetrying = false;
  private expectsReport = false;
  private foundInUnwatchedStore = false;
  private cancelLook?: Cancel;

  constructor(private readonly parts: ReceivingParts) {
    const { clock } = parts.at;
    this.health = new ReceivingHealth(clock, parts.readiness.workarounds);
    this.gathering = new ReportGathering(clock, () => this.announced('report', REPORT_STORE));
    this.tallies = { message: new AnnouncementTally(clock), report: new AnnouncementTally(clock) };
  }

  /** Why no message can be received. */
  get fault(): Cause | undefined {
    return this.health.fault ?? (this.inbox?.isClogged ? CLOGGED : undefined);
  }

  /** Why some may be lost or late. */
  get warning(): Cause | undefined {
    const missing = this.inbox?.missing;
    if (missing) return causeOf(missing);
    return this.health.warning ?? (this.setup?.storage?.total === 0 && !this.hasReceived ? NO_ROOM : undefined);
  }

  /** Follows the set-up, which may be new or gone. */
  follow(): void {
    const { at, handover, status, readiness } = this.parts;
    const { sms, stores } = readiness;
    if (sms === this.setup) return;
    this.setup = sms;
    this.isCatchingUp = true;
    if (!sms) return;
    this.inbox?.use(sms);
    this.inbox ??= new Inbox(
      { at, stores, handover, status, onArrival: (store, pdu) => this.arrived(store, pdu) },
      sms,
    );
    // After a failure the next poll is soon enough.
    if (!this.health.isFailing) this.poll();
  }

  poll(): void {
    void this.parts.handover.flush();
    this.inbox?.poll();
    // In case the modem keeps the report without announcing it.
    if (this.expectsReport && this.parts.readiness.workarounds.reportStoreWorks) {
      this.inbox?.announce(REPORT_STORE, undefined);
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
      if (store === REPORT_STORE && this.setup?.names.includes(store)) this.gathering.announce();
      else this.announced(kind, store, integerOf(index));
    } else if (prefix === '+CDS' || pdu) {
      const report = pdu ?? reportFromText(fieldsOf(line));
      if (report) this.parts.handover.offer(report);
      this.expectsReport = false;
      this.health.reports('matched');
    } else return false;
    return true;
  }

  stop(): void {
    this.gathering.stop();
    this.cancelLook?.();
  }

  private announced(kind: Kind, store: string, index?: number): void {
    if (!this.inbox) return;
    if (kind === 'report') this.expectsReport = false;
    this.tallies[kind].announce(`${store} ${index}`);
    this.inbox.announce(store, index);
    this.work();
  }

  private arrived(store: string, pdu: string): void {
    const { message, report } = this.tallies;
    const isReport = store === REPORT_STORE || kindOf(pdu) === 'report';
    this.hasReceived = true;
    if (isReport) report.find();
    // Some modems keep a report among the messages, and announce it as one.
    const passesForMessage = store !== REPORT_STORE && message.isWaiting && !report.isWaiting;
    if (!isReport || passesForMessage) message.find();
    this.foundInUnwatchedStore ||= !isReport && !this.inbox?.isWatched(store);
  }

  private work(): void {
    const { inbox } = this;
    if (!this.setup || !inbox?.hasWork) return;
    this.cancelLook?.();
    // Each try can end in a time-out, and messages that wait to be sent must not wait for them all.
    this.parts.queue(this.isRetrying ? 'send' : 'receive', async () => {
      const { readiness, establish } = this.parts;
      if (!readiness.configured) await establish();
      if (!readiness.sms) return;
      const before = this.fault ?? this.warning;
      await this.round(inbox);
      if (!inbox.hasWork) await this.review(inbox);
      this.tellOfChange(before);
      this.work();
    });
  }

  private async round(inbox: Inbox): Promise<void> {
    try {
      if (await inbox.round()) this.health.readingWorks();
      this.isRetrying = false;
    } catch (error) {
      this.parts.at.ending.throwIfAborted();
      await this.failed(inbox, error);
    }
  }

  private async failed(inbox: Inbox, error: unknown): Promise<void> {
    const { at, status, readiness, establish } = this.parts;
    at.channel.trace.note(messageOf(error));
    if (error instanceof AtTimeout) status.count('timeouts');
    // The SIM may be out, or the modem may have rebooted. Neither says anything against the way of reading.
    await readiness.verify();
    await readiness.verifySim();
    this.isRetrying = readiness.sms !== undefined;
    if (this.isRetrying && !inbox.failed(error)) return;
    status.recordError(error);
    for (const tally of Object.values(this.tallies)) tally.close();
    this.searchedAt = undefined;
    if (this.isRetrying) this.health.readingFails(inbox.main, error);
    readiness.sms = undefined;
    await establish();
  }

  /** When nothing is left to fetch, compares what was announced with what was found. */
  private async review(inbox: Inbox): Promise<void> {
    const { message, report } = this.tallies;
    const { readiness, establish } = this.parts;
    if (this.searchesOn(inbox)) return;
    const found = message.close();
    const outcome = found === 'unannounced' && this.isCatchingUp ? 'quiet' : found;
    inbox.doubtsOtherStores ||= outcome === 'unannounced' && this.foundInUnwatchedStore;
    this.searchedAt = undefined;
    this.isCatchingUp = this.foundInUnwatchedStore = false;
    // After a reboot that has not been noticed yet, nothing is announced.
    if (outcome === 'unannounced') await readiness.verify();
    if (!readiness.configured) return establish();

    const changes = [
      this.health.messages(outcome, inbox.main),
      this.health.reports(report.close()),
      inbox.isClogged && this.health.avoid(inbox.main),
    ];
    if (changes.includes(true)) {
      readiness.sms = undefined;
      await establish();
    } else if (inbox.isAwayFromMain && !this.health.isFailing) this.lookAtMainAfter(RETURN_AFTER_MS, inbox);
  }

  /** Returns whether it still looks for something that was announced: at once in every store, and again a bit later. */
  private searchesOn(inbox: Inbox): boolean {
    const { message, report } = this.tallies;
    const { steady } = this.parts.at.clock;
    if (message.outcome !== 'empty' && report.outcome !== 'empty') return false;
    if (!this.searchedAt) {
      this.searchedAt = steady.now();
      message.searched();
      inbox.checkAll();
      return true;
    }
    const leftMs = LATEST_WRITE_MS - steady.since(this.searchedAt);
    if (message.outcome !== 'empty' || leftMs <= 0) return false;
    this.lookAtMainAfter(leftMs, inbox);
    return true;
  }

  private lookAtMainAfter(ms: number, inbox: Inbox): void {
    this.cancelLook?.();
    this.cancelLook = this.parts.at.clock.after(ms, () => {
      inbox.announce(inbox.main, undefined);
      this.work();
    });
  }

  private tellOfChange(before: Cause | undefined): void {
    const now = this.fault ?? this.warning;
    if (now?.message === before?.message) return;
    if (now && !this.health.fault) this.parts.status.recordCause(now);
    this.parts.changed();
  }
}
