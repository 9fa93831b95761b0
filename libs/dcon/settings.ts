import { type CallOptions, checkRange } from '../exchange';
import { type Channel, CONFIGURATION_REPLY } from './channel';
import { hexByte, type LineEnd } from './frame';

/** In the order of their short codes, 1 to A. */
export const BAUD_RATES = [300, 600, 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200] as const;

export type DconPort = 'rs485' | 'rs232';

export interface PortSettings {
  baud: (typeof BAUD_RATES)[number];
  dataBits: 7 | 8;
  parity: 'none' | 'even' | 'odd';
  stopBits: 1 | 2;
  /** `none` is for the RS-232 port only. */
  lineEnd: LineEnd | 'none';
}

export interface Configuration extends Pick<PortSettings, 'baud' | 'dataBits' | 'parity'> {
  checksum: boolean;
  /** Given by the long form of the reply. It differs from the address in use while INIT* is grounded. */
  storedAddress?: number;
}

interface Setting<T> {
  letter: string;
  values: readonly T[];
  /** Whether a value goes as its place in the list, rather than as itself. */
  coded?: boolean;
}

const SETTINGS: { [Name in keyof PortSettings]: Setting<PortSettings[Name]> } = {
  baud: { letter: 'B', values: BAUD_RATES },
  dataBits: { letter: 'D', values: [7, 8] },
  parity: { letter: 'P', values: ['none', 'even', 'odd'], coded: true },
  stopBits: { letter: 'O', values: [1, 2] },
  lineEnd: { letter: 'T', values: ['cr', 'crlf', 'lf', 'lfcr', 'none'], coded: true },
};
const PORTS: DconPort[] = ['rs485', 'rs232'];

/** What a module keeps in its EEPROM. Port settings and the checksum mode take effect at its next restart. */
export class DconSettings {
  constructor(private readonly channel: Channel) {}

  async readPort(port: DconPort, options?: CallOptions): Promise<PortSettings> {
    return {
      baud: await this.readSetting(port, 'baud', options),
      dataBits: await this.readSetting(port, 'dataBits', options),
      parity: await this.readSetting(port, 'parity', options),
      stopBits: await this.readSetting(port, 'stopBits', options),
      lineEnd: await this.readSetting(port, 'lineEnd', options),
    };
  }

  /** The speed of the RS-485 port can be changed only while INIT* is grounded. */
  async setPort<Name extends keyof PortSettings>(
    port: DconPort,
    name: Name,
    value: PortSettings[Name],
    options?: CallOptions,
  ): Promise<void> {
    const setting: Setting<PortSettings[Name]> = SETTINGS[name];
    const code = codesOf(setting)[setting.values.indexOf(value)];
    if (code === undefined) throw new RangeError(`${name} is one of ${setting.values.join(', ')}, not ${value}`);
    if (port === 'rs485' && name === 'lineEnd' && value === 'none')
      throw new RangeError('The RS-485 port needs a line end');
    await this.channel.write(
      `setting ${name} of the ${port} port`,
      `$${setting.letter}${portDigit(port)}${code}`,
      options,
    );
  }

  /** That of the RS-485 port. The manual shows both `BDPK` and `EETTBDPK`. */
  async readConfiguration(options?: CallOptions): Promise<Configuration> {
    const text = await this.channel.read('the configuration', '$2', CONFIGURATION_REPLY, options);
    const digit = (fromEnd: number): number => parseInt(text.charAt(text.length - fromEnd), 16);
    return {
      baud: valueAt(SETTINGS.baud, digit(4) - 1),
      dataBits: digit(3) === 7 ? 7 : 8,
      parity: valueAt(SETTINGS.parity, digit(2)),
      checksum: digit(1) === 1,
      storedAddress: text.length > 4 ? parseInt(text.slice(0, 2), 16) : undefined,
    };
  }

  async readChecksum(options?: CallOptions): Promise<boolean> {
    return (await this.channel.read('the checksum mode', '$K', /^[01]$/, options)) === '1';
  }

  setChecksum(on: boolean, options?: CallOptions): Promise<void> {
    return this.channel.write('setting the checksum mode', on ? '$K1' : '$K0', options);
  }

  /** With INIT* grounded a module listens at 00, and this gives the address that it has stored. */
  async readAddress(options?: CallOptions): Promise<number> {
    const { address } = this.channel;
    const answeredBy = (from: number): boolean => address === 0 || from === address;
    const command = { what: 'reading the address', text: '$A', reply: /^$/, repeatable: true, answeredBy };
    return (await this.channel.send(command, options)).address ?? address;
  }

  /** Takes effect at once: ask the bus for the module at its new address. */
  async setAddress(address: number, options?: CallOptions): Promise<void> {
    const text = `$A${hexByte(checkRange("A module's address", address, 0, 255))}`;
    const answeredBy = (from: number): boolean => from === address;
    this.channel.line.delimiters.delete(address);
    await this.channel.send({ what: 'setting the address', text, reply: /^$/, repeatable: false, answeredBy }, options);
  }

  private async readSetting<Name extends keyof PortSettings>(
    port: DconPort,
    name: Name,
    options?: CallOptions,
  ): Promise<PortSettings[Name]> {
    const setting: Setting<PortSettings[Name]> = SETTINGS[name];
    const codes = codesOf(setting);
    const shape = new RegExp(`^(${codes.join('|')})$`);
    const code = await this.channel.read(
      `${name} of the ${port} port`,
      `$${setting.letter}${portDigit(port)}`,
      shape,
      options,
    );
    return valueAt(setting, codes.indexOf(code));
  }
}

function codesOf({ values, coded }: Setting<string | number>): string[] {
  return values.map((value, index) => String(coded ? index : value));
}

function valueAt<T>({ values }: Setting<T>, index: number): T {
  const value = values[index];
  if (value === undefined) throw new RangeError(`No setting has the code ${index}`);
  return value;
}

function portDigit(port: DconPort): number {
  if (!PORTS.includes(port)) throw new RangeError(`A port is ${PORTS.join(' or ')}, not ${port}`);
  return PORTS.indexOf(port);
}
