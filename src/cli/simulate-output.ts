import { maskSmrPassword } from '../../libs/alpha2';
import type { ReadySite, SimulatedModem } from '../../libs/simulator';
import { WIRED_KINDS } from './simulate-devices';

export type Print = (line: string) => void;

export const LAND_LINE_SITE = '+447700900704';

function describeSite({ number, kind }: ReadySite): string {
  const { bits, words } = kind.blocks;
  const commands = [...bits.flatMap(({ on, off }) => [on, off]), ...words.map(({ text }) => `${text}=n`)];
  return `  ${number}  ${kind.name.padEnd(14)}${commands.join(', ')}`;
}

export function describeSetUp(modem: SimulatedModem, address: string, sites: ReadySite[]): string[] {
  const { pin, baud, model } = modem.options;
  const settings = [
    `SITEWIRE_MODEM=${/^[\w/:.-]+$/.test(address) ? address : JSON.stringify(address)}`,
    ...(baud ? [`SITEWIRE_MODEM_BAUD=${baud}`] : []),
    ...(pin ? ['SITEWIRE_MODEM_PIN=<the PIN>'] : []),
  ];
  const dialled = Object.entries(WIRED_KINDS).map(([kind, { number }]) => `  ${number}  ${kind}`);
  return [
    `${modem.model.name} ${modem.number} is at ${address}`,
    '',
    ...(model === 'land-line'
      ? ['Add it under Modems, as a land-line modem.']
      : ['Point a server at it:', `  ${settings.join(' ')} sitewire serve`]),
    '',
    ...(sites.length > 0 ? ['Add these α2 sites there. Each reports after a command, or two rings:'] : []),
    ...sites.map(describeSite),
    ...(model === 'lte' ? [] : ['These answer data calls:', ...dialled]),
    ...(model === 'land-line' ? [`  ${LAND_LINE_SITE}  alpha2 in Modem mode, with a CD block`] : []),
    '',
    'Ctrl+C stops the simulator.',
  ];
}

/** Quoted, so that control characters in a message do not reach the terminal. */
const quoted = (text: string): string => JSON.stringify(text).replace(/[\x7f-\x9f]/g, '?');

export function printTraffic(modem: SimulatedModem, print: Print, trace: boolean): void {
  const log = (line: string): void => print(`${modem.clock.now().toTimeString().slice(0, 8)}  ${line}`);
  modem.network.on('text', ({ from, to, text }) => log(`SMS   ${from} → ${to}  ${quoted(maskSmrPassword(text))}`));
  modem.network.on('call', (call) => {
    const parties = `${call.from} → ${call.to}`;
    log(`Call  ${parties}  ${call.kind}`);
    call.on('ended', (ending) => log(`Call  ${parties}  ${ending}, rings: ${call.rings}`));
  });
  modem.on('rebooted', () => log('The modem rebooted'));
  if (trace)
    modem.on('command', (line) => log(`AT    ${quoted(line.replace(/(\+(CPIN|CPWD|CLCK) *=).*/i, '$1****'))}`));
}
