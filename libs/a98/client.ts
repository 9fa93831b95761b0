import {
  type CallOptions,
  checkRange,
  Client,
  type ClientOptions,
  ExchangeError,
  toHex,
  type Traffic,
} from '../exchange';
import type { Link } from '../link';
import type { Cancel, Clock } from '../time';
import type { Ft12Frame } from './frame';
import { LineTraffic, type UnknownFrame } from './line-traffic';
import { collectedParameter, describeParameter, OwnParameter, type Parameter, parameterNumber } from './parameters';
import { scanFrame } from './parser';
import { decodeElements, decodeList } from './replies';
import { accessRequest, arrayRequest, listRequest, MOST_ELEMENTS, readRequest, writeRequest } from './requests';
import { A98Session } from './session';
import { CHARACTERS_PER_ELEMENT, decodeText, encodeText, type TextParameter } from './texts';
import { decodeValue, encodeValue, type TimeOfDay, type Values, type ValueType } from './values';

export interface A98Options extends ClientOptions {
  /** The adapter's network number on its RS-232 side (parameter 0100), by default 1. */
  address?: number;
  /** As parameters 0501 and 0502 set it. Only `sum` can be spoken. */
  checksum?: 'sum' | keyof typeof CRC_MODES;
}

export interface AdapterState {
  alarm: boolean;
  /** The raised inputs, after the adapter's delay filter. */
  inputs: number[];
  /** Inputs whose module does not answer. */
  brokenInputs: number[];
  acknowledgedInputs: number[];
}

export interface CollectedValue {
  index: number;
  value: number | null;
  /** The module no longer answers, so this is the last value that it gave. */
  stale: boolean;
}

export interface WriteOptions extends CallOptions {
  accessLevel?: number;
  /** Eight digits, for a module that wants them. */
  password?: string;
}

const CRC_MODES = { crc: 'CRC instead of the checksum', 'crc-in-data': 'CRC in the data' };
const WRITE_LEVEL = 2;
// Enough for a round trip over GPRS.
const TIMEOUT_MS = 5000;
// How long the adapter waits for a module when it collects values (manual 2.5.2.4).
const MODULE_TIMEOUT_MS = 500;

/** FT1.2 to an A-98 and the modules behind it. Bad arguments give a `RangeError` before anything is sent. */
export class A98Client extends Client<Ft12Frame> {
  private readonly session: A98Session;
  private readonly traffic: LineTraffic;
  private readonly timeoutMs: number;

  constructor(link: Link | A98Client, clock: Clock, options: A98Options = {}) {
    const { address = 1, checksum = 'sum' } = options;
    if (checksum !== 'sum') {
      throw new RangeError(
        `The mode "${CRC_MODES[checksum]}" is not public and cannot be used: set the adapter's parameter 0501 to 0`,
      );
    }
    checkRange("The adapter's address", address, 0, 255);
    super(link, clock, scanFrame, options, TIMEOUT_MS);
    this.session = new A98Session(address);
    if (link instanceof A98Client) {
      this.traffic = link.traffic;
      this.timeoutMs = link.timeoutMs;
    } else {
      this.traffic = new LineTraffic();
      this.timeoutMs = options.timeoutMs ?? TIMEOUT_MS;
      this.exchange.wire.traffic.add((traffic) => this.traffic.note(traffic));
      this.exchange.wire.unsolicited.add((piece) => this.traffic.classify(piece));
    }
    this.traffic.sessions.add(this.session);
  }

  /** Every byte in either direction, in hex, with `**` in place of a password. */
  override onTraffic(listener: (traffic: Traffic) => void): Cancel {
    return this.traffic.masked.add(listener);
  }

  /** The adapter's alarm frame is not public, so any unexpected frame may be an alarm. Keep it, and read the state. */
  onUnknownFrame(listener: (frame: UnknownFrame) => void): Cancel {
    return this.traffic.unknownFrames.add(listener);
  }

  /** Resolves if the adapter answers. */
  async check(options?: CallOptions): Promise<void> {
    await this.read(OwnParameter.type, options);
  }

  async read<Type extends ValueType>(parameter: Parameter<Type>, options?: CallOptions): Promise<Values[Type]> {
    const what = `reading ${describeParameter(parameter)}`;
    const request = this.session.read(what, readRequest(parameter), (data) => decodeValue(parameter.type, data));
    return this.exchange.request(request, options);
  }

  /** Reads up to 40 parameters of modules in one request. One that the adapter could not get is undefined. */
  async readList(
    parameters: readonly Parameter[],
    options: CallOptions = {},
  ): Promise<(Values[ValueType] | undefined)[]> {
    const types = parameters.map(({ type }) => type);
    const what = `reading a list of ${parameters.length} parameters`;
    const request = this.session.read(what, listRequest(parameters), (data) => decodeList(types, data));
    // The adapter answers only when it has asked for them all, and each module may be silent.
    const timeoutMs = options.timeoutMs ?? this.timeoutMs + parameters.length * MODULE_TIMEOUT_MS;
    return this.exchange.request(request, { ...options, timeoutMs });
  }

  /** Reads elements of an array, such as a module's archive, in as many requests as it takes. */
  async readArray<Type extends ValueType>(
    parameter: Parameter<Type>,
    first: number,
    count: number,
    options?: CallOptions,
  ): Promise<Values[Type][]> {
    checkRange('The first index', first, 0, 0xffff);
    checkRange('The number of elements', count, 1, 0x10000 - first);
    const values: Values[Type][] = [];
    while (values.length < count) {
      if (parameter.module === undefined) {
        values.push(await this.read({ ...parameter, index: first + values.length }, options));
        continue;
      }
      const wanted = Math.min(count - values.length, MOST_ELEMENTS);
      const body = arrayRequest(parameter, first + values.length, wanted);
      const decode = (data: Buffer): Values[Type][] => decodeElements(parameter.type, data, wanted);
      const request = this.session.read(`reading the array ${describeParameter(parameter)}`, body, decode);
      values.push(...(await this.exchange.request(request, options)));
    }
    return values;
  }

  async readText(parameter: TextParameter, options?: CallOptions): Promise<string> {
    const elements: Buffer[] = [];
    for (;;) {
      const text = decodeText(parameter, elements);
      if (text !== undefined) return text;
      elements.push(await this.readElement(parameter.number, elements.length, CHARACTERS_PER_ELEMENT, options));
    }
  }

  /** Claims the access level first, each time, since a device forgets it when its session ends. */
  async write<Type extends ValueType>(
    parameter: Parameter<Type>,
    value: Values[Type],
    options: WriteOptions = {},
  ): Promise<void> {
    const { number, module, index } = parameter;
    const what = `writing ${describeParameter(parameter)}`;
    parameterNumber(parameter);
    const bytes = encodeValue(parameter.type, value);
    const body = writeRequest(parameter, bytes);
    if (index !== undefined) return this.writeElements(number, index, [bytes], options);
    await this.claimLevel(what, module, options);
    await this.exchange.request(this.session.write(what, body, module !== undefined), options);
  }

  async writeText(parameter: TextParameter, text: string, options: WriteOptions = {}): Promise<void> {
    await this.writeElements(parameter.number, 0, encodeText(parameter, text), options);
  }

  /** Null while the clock stands still, as it does unless it is set at least once each calendar day. */
  readClock(options?: CallOptions): Promise<TimeOfDay | null> {
    return this.read(OwnParameter.time, options);
  }

  /** Takes the site's local time. */
  setClock(time: TimeOfDay, options?: CallOptions): Promise<void> {
    return this.write(OwnParameter.time, time, options);
  }

  async readState(options?: CallOptions): Promise<AdapterState> {
    return {
      alarm: await this.read(OwnParameter.alarm, options),
      inputs: await this.read(OwnParameter.inputs, options),
      brokenInputs: await this.read(OwnParameter.brokenInputs, options),
      acknowledgedInputs: await this.read(OwnParameter.acknowledgedInputs, options),
    };
  }

  /** Reads some of the 32 floats that the adapter collects from its modules. */
  async readCollected(indexes: readonly number[], options?: CallOptions): Promise<CollectedValue[]> {
    for (const index of indexes) collectedParameter(index);
    if (indexes.length === 0) return [];
    // The stale flags are read first. Otherwise an old value would look fresh if its module came back in between.
    const stale = await this.read(OwnParameter.staleValues, options);
    const values: CollectedValue[] = [];
    for (const index of indexes) {
      values.push({ index, value: await this.read(collectedParameter(index), options), stale: stale.includes(index) });
    }
    return values;
  }

  private async claimLevel(purpose: string, module: number | undefined, options: WriteOptions): Promise<void> {
    const { accessLevel = WRITE_LEVEL, password, priority = 'command' } = options;
    const what = `claiming access level ${accessLevel} for ${purpose}`;
    const request = this.session.claimLevel(what, accessRequest(accessLevel, module, password), accessLevel);
    await this.exchange.request(request, { ...options, priority });
  }

  private readElement(number: string, index: number, size: number, options?: CallOptions): Promise<Buffer> {
    const element = { number, index, type: 'hex' } as const;
    const request = this.session.read(`reading ${describeParameter(element)}`, readRequest(element), (data) => {
      if (data.length < size) throw new RangeError(`the element has ${data.length} bytes, not ${size}`);
      return data.subarray(0, size);
    });
    return this.exchange.request(request, options);
  }

  /**
   * For the adapter's own arrays. The layout of this write is inferred, so each element is read back. It is read
   * before, too: an adapter that does not understand the read, or lacks the element, is not written to at all.
   */
  private async writeElements(number: string, first: number, elements: Buffer[], given: WriteOptions): Promise<void> {
    const options = { ...given, priority: given.priority ?? 'command' };
    const changes: { index: number; bytes: Buffer }[] = [];
    for (const [offset, bytes] of elements.entries()) {
      const present = await this.readElement(number, first + offset, bytes.length, options);
      if (!present.equals(bytes)) changes.push({ index: first + offset, bytes });
    }
    if (changes.length > 0) await this.claimLevel(`writing ${number}`, undefined, options);
    for (const [done, { index, bytes }] of changes.entries()) {
      await this.writeElement(number, index, bytes, options).catch((error: unknown) => {
        if (done === 0 || !(error instanceof ExchangeError)) throw error;
        const message = `${error.message}; ${number} is left partly changed, so write it again`;
        throw new ExchangeError(message, error.reason, error.outcome === 'unknown' ? 'unknown' : 'partly-done');
      });
    }
  }

  private async writeElement(number: string, index: number, bytes: Buffer, options: CallOptions): Promise<void> {
    const element = { number, index, type: 'hex' } as const;
    const what = `writing ${describeParameter(element)}`;
    await this.exchange.request(this.session.write(what, writeRequest(element, bytes), false), options);
    const stored = await this.readElement(number, index, bytes.length, { ...options, signal: undefined }).catch(
      ExchangeError.rethrowAs('unknown', `${what} is unconfirmed`),
    );
    if (stored.equals(bytes)) return;
    const message = `A-98 ${this.session.address}, ${what}: it reads back as ${toHex(stored)}, not ${toHex(bytes)}`;
    throw new ExchangeError(message, 'unexpected-reply', 'unknown');
  }
}
