import type { AtExchange } from './exchange';
import { isAnnouncement, isCallEnd, isVendorLine, isConnect, isError, prefixOf } from './lines';
import type { AtTrace } from './trace';
import { type Unsolicited, UnsolicitedReader } from './unsolicited';

export interface RouterListener {
  unsolicited(result: Unsolicited): void;
  prompt(): void;
  /** A line of the current reply has arrived. */
  progress(line: string): void;
  result(line: string): void;
  /** A result code came that no command was waiting for. */
  strayResult(): void;
  /** A data call has connected that no command was waiting for. */
  strayConnect(): void;
}

/** Decides, line by line and in order, what belongs to the command in progress and what does not. */
export class LineRouter {
  /** Whether the modem echoed the latest command. */
  echoed = false;
  /** Prefixes of replies that timed out and can still come. */
  readonly overdue = new Set<string>();
  private exchange?: AtExchange;
  private payloadEcho: string[] = [];
  private skipNextOk = false;
  private readonly unsolicited: UnsolicitedReader;

  constructor(
    private readonly trace: AtTrace,
    private readonly listener: RouterListener,
  ) {
    this.unsolicited = new UnsolicitedReader((result) => listener.unsolicited(result));
  }

  begin(exchange: AtExchange): void {
    this.exchange = exchange;
    this.echoed = false;
    for (const name of exchange.names) this.overdue.delete(name);
  }

  /** An echoed text such as "OK" must not be taken for the result. */
  expectEchoOf(payload: string): void {
    if (this.echoed) this.payloadEcho = payload.split(/\r\n?|\n/).flatMap((line) => line.trim() || []);
  }

  end(): void {
    this.exchange = undefined;
    this.payloadEcho = [];
  }

  reset(): void {
    this.skipNextOk = false;
    this.unsolicited.reset();
  }

  route(raw: string): void {
    const line = raw.trim();
    const known = line === 'OK' || isError(line) || isAnnouncement(line) || isCallEnd(line) || isConnect(line);
    const protocol = known || prefixOf(line) !== undefined || isVendorLine(line);
    if (this.exchange?.takeText(raw, protocol)) return this.trace.text('received', line);
    if (line === '') return;
    if (this.isPayloadEcho(line)) return this.trace.text('received', line);
    this.trace.received(line, known);
    if (this.unsolicited.continues(line)) return;
    if (line === 'OK' && this.skipNextOk) this.skipNextOk = false;
    else if (isConnect(line) && !this.exchange?.isResult(line)) this.listener.strayConnect();
    else if (isAnnouncement(line) || !this.offerToExchange(line)) this.stray(line);
  }

  private offerToExchange(line: string): boolean {
    const { exchange } = this;
    if (!exchange) return false;
    if (line.endsWith(exchange.command)) this.echoed = true;
    else if (line === '>') this.listener.prompt();
    else if (exchange.isResult(line)) this.listener.result(line);
    else if (exchange.take(line)) {
      if (prefixOf(line)) this.unsolicited.dropHeader();
      this.listener.progress(line);
    } else return false;
    return true;
  }

  private stray(line: string): void {
    // The OK that follows an overdue reply belongs to it as well.
    if (this.overdue.delete(prefixOf(line) ?? '')) this.skipNextOk = true;
    if (line === 'OK' || isError(line)) this.listener.strayResult();
    else this.unsolicited.take(line);
  }

  private isPayloadEcho(line: string): boolean {
    if (line.replace(/^> ?/, '').replaceAll('\x1a', '').trim() !== this.payloadEcho[0]) return false;
    this.payloadEcho.shift();
    return true;
  }
}
