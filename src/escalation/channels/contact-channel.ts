import type { JobKind } from '../../platform/jobs/job';
import type { InstallationView } from '../../platform/settings/installation';
import type { ChannelName, Contact } from '../contacts/contact.entity';
import type { NoticeContent } from '../notices/notice-content';
import type { Dispatch, QueuedIdColumn } from '../notices/notice.entity';

/** What a notice says. A channel uses the parts that it can carry: an SMS only the text, and a ring nothing. */
export interface Wording {
  text: string;
  subject?: string;
  html?: string;
  headers?: Record<string, string>;
}

export interface WordingContext {
  dispatch: Dispatch;
  installation: InstallationView;
  /** For a single notice: the queued id of the first one that this contact got about the alarm by this channel. */
  firstQueuedId?: number;
}

/** The result of one attempt to send. */
export interface AttemptResult {
  queuedId: number;
  outcome: 'sent' | 'delivered' | 'failed';
  detail?: string | null;
  /** It has failed for good, so the substitute channel is used at once. */
  needsFailover?: boolean;
}

export interface QueuedStatus {
  state: string;
  problem: string | null;
}

/** One way to tell a person. `ContactChannels` lists them. A queued id is that of a mail, a message or a call. */
export interface ContactChannel {
  readonly name: ChannelName;
  /** Its name at the start of a sentence, its name inside one, and what its address is called. */
  readonly words: { label: string; inSentence: string; address: string };
  /** Used when a contact has no address for this channel, or a notice does not get through. */
  readonly substitute: ChannelName;
  /** Set if it carries no text. Then it gets no follow-ups, and reminders go by this channel instead. */
  readonly textSubstitute?: ChannelName;
  readonly isAnsweredByCode?: boolean;
  /** The time between bundles, and the most notices in one. With `always`, it bundles also outside a flood. */
  readonly bundling: { firstMs?: number; everyMs: number; most: number; always?: boolean };
  /** The job that checks whether an alarm's notice has left, and how long after it was queued. */
  readonly check?: { job: JobKind<{ dispatchId: number }>; afterMs: number };
  readonly queuedIdColumn: QueuedIdColumn;

  addressOf(contact: Contact): string | null;
  /** Like `addressOf`, but null also for an address that must not be used. */
  safeAddressOf(contact: Contact): Promise<string | null>;
  word(notices: NoticeContent[], context: WordingContext): Wording | Promise<Wording>;
  /** Joins the transaction that is under way, and gives the queued id. */
  queue(address: string, wording: Wording): Promise<number>;
  statusOf(queuedId: number): Promise<QueuedStatus | undefined>;
  /** Called once, at the start. */
  onResult(listener: (result: AttemptResult) => Promise<void>): void;
}
