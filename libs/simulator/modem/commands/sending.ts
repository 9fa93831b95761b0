import { encodeSubmit, fitsGsm7, isDiallable, measureText, readablePdu, type Submit } from '../../../gsm';
import { fromTerminal, toTerminal } from '../character-sets';
import type { BaseModem } from '../base-modem';
import { statedLength } from '../presentation';
import { AtError, type CommandReply } from '../reply';
import { type Handlers, needingSim, quietly, wholeNumber } from './handler';

// In the first octet that +CSMP sets (TS 23.040 §9.2.2.2).
const SUBMIT = 0x01;
const VALIDITY_FORMAT = 0x18;
const RELATIVE = 0x10;
const WANTS_REPORT = 0x20;
const HAS_HEADER = 0x40;
const LONGEST_TPDU = 164;

const octet = (value: number): string => value.toString(16).padStart(2, '0').toUpperCase();

/** §3.5.1: with a header, or any coding but GSM 7-bit, the user data is typed in hex. */
function textModePdu(modem: BaseModem, to: string, body: string): string {
  const [firstOctet = 0, validity = 0, protocol = 0, dcs = 0] = modem.settings.values['+CSMP'] ?? [];
  if (!isDiallable(to)) throw new AtError('CMS', 305);
  const relative = (firstOctet & VALIDITY_FORMAT) === RELATIVE;
  const flags = SUBMIT | (firstOctet & (HAS_HEADER | WANTS_REPORT)) | (relative ? RELATIVE : 0);
  // With no service centre and no validity, six digits precede the address, and four and the user data follow it.
  const plain = (text: string): string => encodeSubmit({ to, text })[0]?.hex ?? '';
  const address = plain('').slice(6, -6);
  const start = `00${octet(flags)}00${address}${octet(protocol)}${octet(dcs)}${relative ? octet(validity) : ''}`;
  const empty = readablePdu(`${start}00`);
  const septets = empty?.type === 'submit' && empty.alphabet === 'gsm7';

  if (!septets || firstOctet & HAS_HEADER) {
    if (!/^([0-9a-f]{2}){0,140}$/i.test(body)) throw new AtError('CMS', 305);
    const octets = body.length / 2;
    return start + octet(septets ? Math.floor((octets * 8) / 7) : octets) + body.toUpperCase();
  }
  const typed = fromTerminal(body, modem.settings.characterSet);
  const text = typed.replace(/./gsu, (character) => (fitsGsm7(character) ? character : '?'));
  if (measureText(text).parts > 1) throw new AtError('CMS', 305);
  return start + plain(text).slice(6 + address.length + 4);
}

function transmit(modem: BaseModem, pdu: string, submit: Submit): CommandReply {
  const { network, number } = modem;
  if (!modem.reachable || network.restriction(number) === 'off') throw new AtError('CMS', 331);
  if (network.restriction(number) === 'barred') throw new AtError('CMS', 10);
  if (!submit.smsc && !modem.serviceCentre) throw new AtError('CMS', 330);
  modem.lastReference = (modem.lastReference + 1) % 256;
  network.submit(number, pdu, { ...submit, reference: modem.lastReference });
  return { lines: [`+CMGS: ${modem.lastReference}`] };
}

function isSendable(submit: Submit): boolean {
  const octets = submit.alphabet === 'gsm7' ? (submit.payload.length * 7) / 8 : submit.payload.length;
  return isDiallable(submit.to) && submit.header.length + octets <= 140;
}

async function send(modem: BaseModem, [first = '']: string[]): Promise<CommandReply> {
  const pduMode = modem.value('+CMGF') === 0;
  if (pduMode && wholeNumber(first) > LONGEST_TPDU) throw new AtError('CMS', 304);
  const to = pduMode ? '' : fromTerminal(first, modem.settings.characterSet);
  const body = await modem.terminal.readBody();
  if (body === undefined) return {};

  const pdu = pduMode ? body.toUpperCase() : textModePdu(modem, to, body);
  const submit = !pduMode || statedLength(pdu) === Number(first) ? readablePdu(pdu) : undefined;
  if (submit?.type !== 'submit' || !isSendable(submit)) throw new AtError('CMS', 304);
  const stacked = modem.faults.reduceRight(
    (next, fault) => async () => (fault.submit ? fault.submit(submit.to, next, modem, submit.text) : next()),
    () => Promise.resolve(transmit(modem, pdu, submit)),
  );
  return stacked();
}

/** TS 27.005 §3.2, §3.3 and §3.5.1. */
export const sendingCommands: Handlers = {
  '+CMGF': {
    test: ({ model }) => `+CMGF: (${model.messageFormats.join(',')})`,
    read: (modem) => `+CMGF: ${modem.value('+CMGF')}`,
    set: quietly(({ model, settings }, [value]) => {
      const format = wholeNumber(value || '0');
      if (!model.messageFormats.includes(format)) throw new AtError('CMS', 303);
      settings.values['+CMGF'] = [format];
    }),
  },
  ...needingSim({
    '+CMGS': { test: () => undefined, set: send },
    '+CSMS': { test: () => '+CSMS: (0)', read: () => '+CSMS: 0,1,1,1', set: () => '+CSMS: 1,1,1' },
    '+CSCA': {
      test: () => undefined,
      read: ({ serviceCentre, settings }) =>
        `+CSCA: "${toTerminal(serviceCentre, settings.characterSet)}",${serviceCentre.startsWith('+') ? 145 : 129}`,
      set: quietly((modem, [value = '']) => {
        const number = fromTerminal(value, modem.settings.characterSet);
        if (number && !isDiallable(number)) throw new AtError('CMS', 305);
        modem.serviceCentre = number;
      }),
    },
  }),
};
