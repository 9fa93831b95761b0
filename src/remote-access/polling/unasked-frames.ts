import { type Cancel, type Clock, MINUTE } from '../../../libs/time';
import type { AlarmSigns, UnaskedFrame } from '../link-protocol';
import type { Line } from '../lines/line';
import type { LineDevice } from '../links/link-plan';
import type { PollRecorder } from './poll-recorder';
import { emptyLog, judgeMessages, noteMessage, type UnaskedLog } from './unasked-messages';

const MOST_FRAMES_BETWEEN_POLLS = 20;
/** Enough for a call back. A message cannot simply wait for a poll: a bridge or dial-up hours may delay that for hours. */
const LONGEST_WAIT_FOR_POLL = 3 * MINUTE;

interface PollWatcher {
  found(signs: AlarmSigns): void;
  /** Whether or not the poll has succeeded. */
  ended(): void;
}

/** Keeps the frames that come unasked on one line, and raises an alarm for each message that no poll explains. */
export class UnaskedFrames {
  private readonly kept = new Set<string>();
  private readonly deadlines = new Map<LineDevice, Cancel>();

  constructor(
    private readonly line: Line,
    private readonly recorder: PollRecorder,
    private readonly clock: Clock,
  ) {}

  heard({ hex, wellFormed, message }: UnaskedFrame): void {
    const keep = !this.kept.has(hex) && this.kept.size < MOST_FRAMES_BETWEEN_POLLS;
    if (keep) this.kept.add(hex);
    const devices = [...this.line.devices.values()];
    const named = devices.filter(({ plan }) => plan.protocol.addressOf(plan.link.device) === message?.from);
    // The address in such a frame may also be the dispatcher's, and then any site of the line may have sent it.
    const senders = named.length > 0 ? named : devices;
    for (const device of devices) {
      if (message && senders.includes(device)) {
        noteMessage(logOf(device), message.content, this.clock.now().getTime());
        this.watch(device);
      }
      if (keep) this.recorder.add(device, { unasked: { hex, wellFormed } });
    }
  }

  /** Makes sure that waiting messages are judged even if no poll comes. That includes those from before a restart. */
  watch(device: LineDevice): void {
    if (!hasWaiting(device) || this.deadlines.has(device)) return;
    const giveUp = (): void => {
      this.deadlines.delete(device);
      if (this.line.devices.get(device.siteId) === device) this.judge(device, undefined, Infinity);
    };
    this.deadlines.set(device, this.clock.after(LONGEST_WAIT_FOR_POLL, giveUp));
  }

  /** A poll judges the messages that came before it began, as soon as it has read the device's state. */
  pollBegins(device: LineDevice): PollWatcher {
    this.kept.clear();
    const beganAt = this.clock.now().getTime();
    let found: AlarmSigns | undefined;
    return {
      found: (signs) => {
        found = signs;
        this.judge(device, signs, beganAt);
      },
      ended: () => {
        if (!hasWaiting(device)) return;
        // Messages that came during the poll are left to the next one. After a call no poll follows, so judge them now.
        if (this.line.transport.limits) this.judge(device, found && { ...found, changes: 0 }, Infinity);
        else if (!found) this.judge(device, undefined, beganAt);
      },
    };
  }

  stop(): void {
    for (const cancel of this.deadlines.values()) cancel();
    this.deadlines.clear();
  }

  private judge(device: LineDevice, signs: AlarmSigns | undefined, heardBy: number): void {
    const fault = judgeMessages(logOf(device), signs, { heardBy, now: this.clock.now().getTime() });
    if (fault) this.recorder.add(device, { events: [fault] });
    this.deadlines.get(device)?.();
    this.deadlines.delete(device);
    this.watch(device);
  }
}

function logOf({ memory }: LineDevice): UnaskedLog {
  return (memory.unasked ??= emptyLog()) as UnaskedLog;
}

function hasWaiting(device: LineDevice): boolean {
  return device.memory.unasked !== undefined && logOf(device).waiting.length > 0;
}
