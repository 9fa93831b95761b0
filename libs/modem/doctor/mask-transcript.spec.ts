import fc from 'fast-check';
import { decodePdu, encodeDeliver, encodeStatusReport, encodeSubmit, tpduLength, toUcs2Hex } from '../../gsm';
import { linkPair } from '../../link';
import { SystemClock } from '../../time';
import { TranscriptMask } from './mask-transcript';
import { ValueMask } from './mask-values';
import { LinkRecorder } from './recorder';

const SITE = '+491701234567';
const sentAt = new Date('2026-03-01T12:00:00Z');

/** A line that begins with AT or ends in Ctrl-Z is ours. */
function masked(...lines: string[]) {
  const mask = new TranscriptMask(new ValueMask());
  return ['AT', 'OK', ...lines]
    .map((line) => {
      const ours = line.startsWith('AT') || line.endsWith('\x1a');
      const entry = ours
        ? { direction: 'sent' as const, bytes: line }
        : { direction: 'received' as const, bytes: `\r\n${line}\r\n` };
      return mask.mask({ atMs: 0, ...entry }).bytes.trim();
    })
    .slice(2);
}

describe('masking a transcript', () => {
  it.each([
    '+CPMS: ("SM","ME","SR"),("SM"),("SM")',
    '+CPIN: SIM PIN2',
    '+CPIN: "READY"',
    'AT+CPIN?',
    'AT+QURCCFG="urcport","usbmodem"',
    'AT+CMGL="ALL"',
    '+COPS: 0,0,"Telekom.de",7',
    '+CMS ERROR: operation not supported',
    '+CNMI: (0-2),(0-3),(0,2),(0-2),(0,1)',
    'DST: 1',
    '^RSSI:17',
  ])('keeps %s', (line) => expect(masked(line)).toEqual([line]));

  it.each([
    ['AT+CPIN=4711', 'AT+CPIN=****'],
    ['AT+CLCK="SC",0,"4711"', 'AT+CLCK=****'],
    ['AT^CARDLOCK=12345678', 'AT^CARDLOCK=****'],
    ['AT+CGAUTH=1,1,user,secret', 'AT+CGAUTH=****'],
    ['AT+QICSGP=1,1,"m2m","user","secret"', 'AT+QICSGP=1,1,"****","****","****"'],
    ['AT+CSCS="GSM";+CSTT="m2m","user","secret"', 'AT+CSCS="****";+CSTT="****","****","****"'],
    ['+CNUM: "Anna Nowak","+48601234567",145', '+CNUM: "****","+48600000001",145'],
    [`+CSCA: "${toUcs2Hex(SITE)}",145`, `+CSCA: "${toUcs2Hex('+491700000001')}",145`],
    ['+CREG: 2,1,"1A2B","01234567",7', '+CREG: 2,1,"0000","00000000",7'],
    ['IMEI: 861234567654321', 'IMEI: 861234560000001'],
    ['NAME = ANNA NOWAK', 'x'.repeat(17)],
  ])('turns %s into %s', (line, wanted) => expect(masked(line)).toEqual([wanted]));

  it('gives a number one stand-in, in lines and in PDUs, and keeps each PDU whole', () => {
    const [deliver = ''] = encodeDeliver({ from: '01701234567', smsc: '+491710760000', text: 'PUMP 4711', sentAt });
    const report = encodeStatusReport({ to: SITE, reference: 7, status: 0, sentAt, dischargedAt: sentAt });
    const submit = encodeSubmit({ to: SITE, text: 'Пароль 4711' })[0]!.hex;
    const lines = masked(
      ...[`+CLIP: "${SITE}",145`, 'AT+CMGL=4', `+CMGL: 1,0,,${tpduLength(deliver)}`, `${deliver}ABCD`, 'OK'],
      ...['+CDS: 25', report, 'AT+CMGS=36', '>', `${submit}\x1a`, submit],
    );
    const replacement = '+491700000001';
    expect(lines[0]).toContain(replacement);
    expect(decodePdu(lines[3]!)).toMatchObject({ from: '01700000001', smsc: '+491710000002', text: '*********' });
    expect(lines[3]).toMatch(new RegExp(`^.{${deliver.length}}FFFF$`));
    expect(decodePdu(lines[6]!)).toMatchObject({ to: replacement, reference: 7 });
    expect(decodePdu(lines[10]!)).toMatchObject({ to: replacement, text: '*'.repeat(11) });
    expect(lines[9]).toBe(`${lines[10]}\x1a`);
  });

  it('shows nothing of a PDU that noise has cut or spoilt', () => {
    const [pdu = ''] = encodeDeliver({ from: SITE, text: 'ЖЖЖЖЖЖЖЖЖЖЖЖЖЖЖЖ', sentAt });
    fc.assert(
      fc.property(fc.nat(pdu.length), fc.constantFrom('\r\n', '~', '\r\n^RSSI:3\r\n', '\0'), (at, noise) => {
        const pieces = (pdu.slice(0, at) + noise + pdu.slice(at)).split('\r\n');
        expect(masked('AT+CMGR=1', '+CMGR: 0,,50', ...pieces, 'OK').join()).not.toMatch(/0416|214365/);
      }),
    );
  });

  it('shows nothing of a text, whatever it imitates and wherever it ends', () => {
    const imitations = [
      'OK',
      '',
      'RING',
      '*SECRET',
      '+SECRET: 1',
      'SECRET',
      '^SECRET',
      'DELAYED SECRET',
      toUcs2Hex('SECRET'),
    ];
    const header = fc.constantFrom(
      '+CMGR: "REC READ","+4917","","26/03/01,12:00:00+04"',
      '+CMT: "+4917",,"x"',
      '+CUSD: 0,"SECRET',
    );
    const lines = fc.array(fc.constantFrom(...imitations, 'AT+CMEE?'));
    fc.assert(
      fc.property(header, lines, (first, body) => {
        expect(masked('AT+CMGR=1', first, ...body).join()).not.toMatch(/SECRET|005300450043/);
      }),
    );
  });

  it('hides what was waiting in the port before the first answer', () => {
    const entry = { atMs: 0, direction: 'received' as const, bytes: 'PUMP ON 4711\r\n' };
    expect(new TranscriptMask(new ValueMask()).mask(entry).bytes).toBe('xxxxxxxxxxxx\r\n');
  });
});

describe('recording', () => {
  it('keeps lines whole however the bytes arrive, also around a command', async () => {
    const said = '\r\n+CLIP: "+491701234567",145\r\n\r\nOK\r\n\r\n> ';
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 1, max: said.length - 5 }), async (cut) => {
        const [near, far] = linkPair();
        const recorder = new LinkRecorder(new SystemClock());
        const link = recorder.tap(near);
        const hear = (text: string) => new Promise((heard) => (link.onData(heard), far.write(Buffer.from(text))));
        await hear(said.slice(0, cut));
        await link.write(Buffer.from('AT\r'));
        await hear(said.slice(cut));
        const received = recorder.finish().filter(({ direction }) => direction === 'received');
        expect(received.map(({ bytes }) => bytes)).toEqual([
          '\r\n+CLIP: "+491701234567",145\r\n',
          '\r\nOK\r\n',
          '\r\n> ',
        ]);
      }),
    );
  });
});
