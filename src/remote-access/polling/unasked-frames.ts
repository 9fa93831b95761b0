import { type Cancel, type Clock, MINUTE } from '../../../libs/time';
import type { AlarmSigns, UnaskedFrame } from '../link-protocol';
import type { Line } from '../lines/line';
import type { LineDevice } from '../lines/line-device';
import type { Recorder } from './recorder';
import { emptyLog, judgeMessages, noteMessage, type UnaskedLog } from './unasked-messages';

const MOST_FRAMES_BETWEEN_POLLS = 20;
/** Longer than a call back takes. A poll may be kept waiting for hours, by a bridge or by the hours of a dial-up. */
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
    private readonly recorder: Recorder,
    private readonly clock: Clock,
  ) {}

  heard({ hex, wellFormed, message }: UnaskedFrame): void {
    const keep = !this.kept.has(hex) && this.kept.size < MOST_FRAMES_BETWEEN_POLLS;
    if (keep) this.kept.add(hex);
    const stations = [...this.line.stations.values()];
    const named = stations.filter(({ plan }) => plan.family.addressOf(plan.link.device) === message?.from);
    // The address in such a frame may also be the dispatcher's, and then any site of the line may have sent it.
    const senders = named.length > 0 ? named : stations;
    for (const station of stations) {
      if (message && senders.includes(station)) {
        noteMessage(logOf(station), message.content, this.clock.now().getTime());
        this.watch(station);
      }
      if (keep) this.recorder.add(station, { unasked: { hex, wellFormed } });
    }
  }

  /** Sees to it that waiting messages, also those from before a restart, are judged even if no poll comes. */
  watch(station: LineDevice): void {
    if (!hasWaiting(station) || this.deadlines.has(station)) return;
    const giveUp = (): void => {
      this.deadlines.delete(station);
      if (this.line.stations.get(station.siteId) === station) this.judge(station, undefined, Infinity);
    };
    this.deadlines.set(station, this.clock.after(LONGEST_WAIT_FOR_POLL, giveUp));
  }

  /** A poll judges the messages that came before it began, as soon as it has read the device's state. */
  pollBegins(station: LineDevice): PollWatcher {
    this.kept.clear();
    const beganAt = this.clock.now().getTime();
    let found: AlarmSigns | undefined;
    return {
      found: (signs) => {
        found = signs;
        this.judge(station, signs, beganAt);
      },
      ended: () => {
        if (!hasWaiting(station)) return;
        // What has come meanwhile is left to the next poll, except in a call, after which none follows.
        if (this.line.transport.limits) this.judge(station, found && { ...found, changes: 0 }, Infinity);
        else if (!found) this.judge(station, undefined, beganAt);
      },
    };
  }

  stop(): void {
    for (const cancel of this.deadlines.values()) cancel();
    this.deadlines.clear();
  }

  private judge(station: LineDevice, signs: AlarmSigns | undefined, heardBy: number): void {
    const trouble = judgeMessages(logOf(station), signs, { heardBy, now: this.clock.now().getTime() });
    if (trouble) this.recorder.add(station, { events: [trouble] });
    this.deadlines.get(station)?.();
    this.deadlines.delete(station);
    this.watch(station);
  }
}

function logOf({ memory }: LineDevice): UnaskedLog {
  return (memory.unasked ??= emptyLog()) as UnaskedLog;
}

function hasWaiting(station: LineDevice): boolean {
  return station.memory.unasked !== undefined && logOf(station).waiting.length > 0;
}
