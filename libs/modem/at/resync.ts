import { SECOND } from '../../time';
import type { AtReply } from './reply';

export const PROBE_TIMEOUT_MS = 2 * SECOND;
export const QUIET_MS = 300;

// The marker is a question that changes nothing, and whose answer cannot be mistaken for any other reply.
export const MARKER = '+CMEE';
export const MARKER_QUESTION = `AT${MARKER}?`;
const MOST_LATE_REPLIES = 50;

/** Sends the command if `send` is true, and waits for the next reply. Undefined after a time-out. */
type Await = (command: string, timeoutMs: number, send: boolean) => Promise<AtReply | undefined>;

/** Skips late replies by sending the marker. A modem answers in order, so no older reply can follow its answer. */
export class Resync {
  private knowsMarker = false;
  private backlog = false;

  constructor(private readonly next: Await) {}

  /** Answers to earlier markers may still come, so the next probe also waits until the line is quiet. */
  expectBacklog(): void {
    this.backlog = true;
  }

  /** Resolves to whether the next reply will be that of the next command. */
  async probe(): Promise<boolean> {
    const command = MARKER_QUESTION;
    let reply = await this.next(command, PROBE_TIMEOUT_MS, true);
    if (!reply) return false;
    let marked = false;
    for (let late = 0; reply; late += 1) {
      if (late > MOST_LATE_REPLIES) return false;
      marked ||= reply.fields(MARKER).length > 0;
      if (marked && !this.backlog) break;
      reply = await this.next(command, this.knowsMarker && !marked ? PROBE_TIMEOUT_MS : QUIET_MS, false);
    }
    this.knowsMarker ||= marked;
    // A land-line modem does not know the marker. For it, a quiet line after its answer is enough.
    const inSync = marked || !this.knowsMarker;
    this.backlog = !inSync;
    return inSync;
  }
}
