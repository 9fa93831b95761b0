import { Listeners, type Piece, toHex, type Traffic } from '../exchange';
import { MINUTE } from '../time';
import { parseAnnouncement } from './announcement';
import type { Ft12Frame } from './frame';
import type { A98Session } from './session';

export interface UnknownFrame {
  hex: string;
  /** Whether it is an FT1.2 frame with the right sum; anything else may be noise. */
  wellFormed: boolean;
  /** Present if it may be an alarm. `data` is in hex, and leaves out the packet number, which a repeat may change. */
  message?: { address: number; data: string };
}

/** `14 07 M 05 level`, followed by the password and by the sum, which would give part of the password away. */
const LOGIN_WITH_PASSWORD = /^(68 0B 0B 68 .. .. 14 07 .. 05 .. )(?:.. ){5}(?=16$)/;
const HIDDEN_BYTE = '**';
const LATEST_ECHO_MS = MINUTE;
/** A request and its reply for each of the 16 packet numbers. */
const REMEMBERED_FRAMES = 32;

/** Watches all traffic on a line of adapters. It finds the frames that nobody asked for, and hides passwords. */
export class LineTraffic {
  readonly unknownFrames = new Listeners<UnknownFrame>();
  /** The traffic as it may be shown. */
  readonly masked = new Listeners<Traffic>();
  readonly sessions = new Set<A98Session>();
  private recent: string[] = [];
  private passwordSentAt?: Date;

  /** Takes every piece of the traffic. Those that answer no request then go to `classify` as well. */
  note(traffic: Traffic): void {
    const { at, kind, hex } = traffic;
    if (kind === 'sent' && LOGIN_WITH_PASSWORD.test(hex)) this.passwordSentAt = at;
    else if (this.passwordSentAt && Math.abs(at.getTime() - this.passwordSentAt.getTime()) > LATEST_ECHO_MS)
      this.passwordSentAt = undefined;
    const isFrame = kind === 'sent' || kind === 'received';
    if (isFrame) this.recent = [...this.recent.slice(-REMEMBERED_FRAMES), hex];
    this.masked.emit({ ...traffic, hex: this.mask(hex, isFrame) });
  }

  classify(piece: Piece<Ft12Frame>): void {
    const hex = this.mask(toHex(piece.bytes), piece.kind === 'frame');
    if (piece.kind !== 'frame') return this.unknownFrames.emit({ hex, wellFormed: false });
    const { frame } = piece;
    // `note` has just remembered this frame as a request or reply, which is undone here. That goes for a late reply
    // too: if the same bytes come again, they were not a reply and may be an alarm.
    const exactHex = this.recent.pop();
    if ([...this.sessions].some((session) => session.claimLate(frame))) return;
    // A2 and E5 have no checksum, so they may well be noise.
    if (!('data' in frame)) return this.unknownFrames.emit({ hex, wellFormed: false });
    // The echo of a request, or a reply that the network has doubled.
    if (this.recent.some((earlier) => earlier === exactHex)) return;
    const mayBeAlarm = hex === exactHex && !parseAnnouncement(piece.bytes);
    const message = mayBeAlarm ? { address: frame.address, data: toHex(frame.data) } : undefined;
    this.unknownFrames.emit({ hex, wellFormed: true, message });
  }

  private mask(hex: string, isFrame: boolean): string {
    if (isFrame) return hex.replace(LOGIN_WITH_PASSWORD, `$1${`${HIDDEN_BYTE} `.repeat(5)}`);
    // Noise that follows a password may be its damaged echo.
    return this.passwordSentAt ? hex.replace(/\w\w/g, HIDDEN_BYTE) : hex;
  }
}
