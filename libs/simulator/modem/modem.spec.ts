import { once } from 'node:events';
import fc from 'fast-check';
import { type Fault, faults, type ModemOptions, Network, oddPdus, Phone, RING_INTERVAL_MS, SimulatedModem } from '..';
import { decodePdu, encodeSubmit, type StatusReport, type SubmitOptions } from '../../gsm';
import { type Link, linkPair } from '../../link';
import { MINUTE, MovableClock, SECOND } from '../../time';
import { parseCommandLine } from './command-line';

const RESULT = /(^|\r\n)(OK|ERROR|\+CM[ES] ERROR: .*|NO \w+|BUSY|CONNECT.*|COMMAND NOT SUPPORT)\r\n/;
const OK = '\r\nOK\r\n';

let clock: MovableClock, network: Network, modem: SimulatedModem, phone: Phone, cable: Link;
let heard: string, chunks: number;

function plugIn(options: Partial<ModemOptions> = {}) {
  clock = new MovableClock(new Date('2026-03-02T08:00:00Z'));
  network = new Network(clock);
  modem = new SimulatedModem(network, { number: '+447700900001', ...options });
  phone = new Phone(network, '+447700900002');
  const [near, far] = linkPair();
  modem.serve(far);
  [cable, heard, chunks] = [near, '', 0];
  near.onData((bytes) => {
    if (cable !== near) return;
    heard += bytes.toString('latin1');
    chunks++;
  });
}

async function start(options: Partial<ModemOptions> = {}) {
  plugIn(options);
  await at('ATE0+CMEE=1;+CNMI=2,1,0,1');
}

afterEach(() => {
  modem?.close();
  network?.close();
});

const type = (text: string) => cable.write(Buffer.from(text, 'latin1'));

/** All that the modem says without the clock moving. Nothing on a link in memory waits for a timer. */
async function drained() {
  for (let quiet = 0, last = chunks; quiet < 10; last = chunks) {
    await new Promise(setImmediate);
    quiet = last === chunks ? quiet + 1 : 0;
  }
  const all = heard;
  heard = '';
  return all;
}

async function raw(text: string) {
  await type(text);
  return drained();
}

const linesOf = (text: string) => text.split('\r\n').filter(Boolean);
const at = async (line: string) => linesOf(await raw(`${line}\r`));

async function after(ms: number) {
  await clock.advance(ms);
  return linesOf(await drained());
}

async function send(options: Partial<SubmitOptions> = {}) {
  const [{ hex, tpduLength }] = encodeSubmit({ to: phone.number, text: 'PUMP ON', ...options });
  expect(await raw(`AT+CMGS=${tpduLength}\r`)).toContain('>');
  return linesOf(await raw(`${hex}\x1a`));
}

async function receive(text = 'FAULT') {
  phone.send(modem.number, text);
  return linesOf(await drained());
}

const reportsIn = (lines: string[]) =>
  lines.filter((line) => /^[0-9A-F]{20,}$/.test(line)).map((hex) => decodePdu(hex) as StatusReport);

describe('command lines', () => {
  it('echoes, frames, repeats, and stops at the first error', async () => {
    plugIn();
    expect(await raw('at+csq\r')).toBe(`at+csq\r\r\n+CSQ: 22,99\r\n${OK}`);
    await at('ATE0');
    expect(await at('ATS0=3+CSQ;+NONE;S0=4')).toEqual(['+CSQ: 22,99', 'ERROR']);
    expect(await at('ATS1\b0?')).toEqual(['003', 'OK']);
    expect(linesOf(await raw('A/'))).toEqual(['003', 'OK']);
    expect(await raw('ATV0\r')).toBe('0\r');
    expect(await raw(`AT${' '.repeat(5000)}\r`)).toBe('4\r');
  });

  it.each([
    ['gsm', 'AT+IPR=9600;+CICB=0;+IFC=0,0;+CMEE=1;E0S0=2&W', OK],
    ['gsm', 'AT+IPR=9600;+CMEE=1;E0S0=2&S0\\Q0&W', OK],
    ['land-line', 'ATE0Q1&B1&D0&H0&I0&R1&S0S0=2S15=8&W', ''],
    ['land-line', 'ATE0S0=2Q1&D0S15=8&R1&H0&W', ''],
    ['land-line', 'ATE0S0=2Q1&D0&M5\\Q0\\J0&W', ''],
  ] as const)('%s takes and saves %s', async (model, preset, answer) => {
    plugIn({ model });
    expect(await raw(`${preset}\r`)).toBe(`${preset}\r${answer}`);
    expect(modem.profileWrites).toBe(1);
    await at('AT&F');
    expect(modem.value('S0')).toBe(0);
    await at('ATZ');
    expect(modem.value('S0')).toBe(2);
  });

  it('parses any line without throwing, and loses no part of it', () => {
    const unit = fc.constantFrom(...'+&\\;=?", 019DSCEe');
    fc.assert(
      fc.property(fc.string({ unit }), (body) => {
        const texts = parseCommandLine(body)?.map(({ text }) => text);
        if (texts) expect(texts.join('').replace(/[ ;]/g, '')).toBe(body.replace(/[ ;]/g, ''));
      }),
    );
  });

  it('answers again after any commands with any values', async () => {
    await start();
    const names = ['CMGS', 'CMGR', 'CMGL', 'CMGD', 'CMGF', 'CPMS', 'CSCS', 'CSCA', 'CSMP', 'CUSD', 'COPS', 'CPIN'];
    const value = fc.oneof(
      fc.constantFrom('', '0', '1', '4', '"UCS2"', '"SM"', '"+44"'),
      fc.stringMatching(/^[ -~]{0,6}$/),
    );
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...names),
        fc.array(value, { maxLength: 4 }),
        value,
        async (name, values, body) => {
          await raw(`AT+${name}=${values.join(',')}\r${body}\x1a\r`);
          expect(await raw('AT&FE0\r')).toMatch(RESULT);
        },
      ),
    );
  });
});

describe('the SIM card and the radio', () => {
  it('locks at the third wrong PIN, and opens to the PUK', async () => {
    await start({ pin: '1234', quotedPinOnly: true });
    expect(await at('AT+CPIN=1234')).toEqual(['ERROR']);
    expect(await at('AT+CREG?;+CMGL=4')).toEqual(['+CREG: 0,0', '+CMS ERROR: 311']);
    for (let tries = 0; tries < 3; tries++) expect(await at('AT+CPIN="0000"')).toEqual(['+CME ERROR: 16']);
    expect(await at('AT+CPIN?;+CPIN="1234"')).toEqual(['+CPIN: SIM PUK', '+CME ERROR: 12']);
    expect(await at('AT+CPIN="12345678","4321";+CPIN?;+CREG?')).toEqual(['+CPIN: READY', '+CREG: 0,1', 'OK']);
    expect(modem.sim.pinAttempts).toBe(3);
  });

  it('gets its messages only while the radio is on', async () => {
    await start();
    await at('AT+CFUN=4');
    expect(await receive()).toEqual([]);
    expect(await send()).toEqual(['+CMS ERROR: 331']);
    expect(await at('AT+CFUN=1')).toEqual(['OK', '+CMTI: "SM",1']);
  });

  it('tells its number, and a balance that sending lowers', async () => {
    await start();
    await send();
    expect(await at('AT+CNUM;+CUSD=1,"*100#",15')).toEqual([
      '+CNUM: "","+447700900001",145',
      'OK',
      '+CUSD: 0,"Your balance is 14.91 EUR.",15',
    ]);
    network.ussdAnswers.set('*102#', 'Да');
    expect(await at('AT+CUSD=1,"*102#"')).toContain('+CUSD: 0,"04140430",72');
  });
});

describe('messages', () => {
  it('leaves them with the network until a slot is free', async () => {
    await start({ capacity: 1 });
    expect([...(await receive('same')), ...(await receive('same'))]).toEqual(['+CMTI: "SM",1']);
    expect(network.waitingFor(modem.number)).toBe(1);
    const [header, first] = await at('AT+CMGR=1');
    expect(header).toBe('+CMGR: 0,,23');
    expect(decodePdu(first!)).toMatchObject({ from: phone.number, text: 'same' });
    expect(await at('AT+CMGL=0')).toEqual(['OK']);
    expect(await at('AT+CMGD=1')).toEqual(['OK', '+CMTI: "SM",1']);
    expect((await at('AT+CMGL=4'))[1]).not.toBe(first);
  });

  it('sends parts that a phone joins, and refuses a wrong length', async () => {
    await start();
    const text = 'Уровень '.repeat(12);
    const parts = encodeSubmit({ to: phone.number, text });
    expect(await raw(`AT+CMGS=9\r${parts[0]!.hex}\x1a`)).toContain('+CMS ERROR: 304');
    expect(await raw('AT+CMGS=9\r00\x1b')).toBe(`\r\n> ${OK}`);
    for (const { hex, tpduLength } of parts) await raw(`AT+CMGS=${tpduLength}\r${hex}\x1a`);
    expect(phone.inbox).toEqual([{ from: modem.number, text }]);
    expect(network.submitted.map(({ reference }) => reference)).toEqual([1, 2]);
  });

  it('reports delivered, failed, pending and expired', async () => {
    await start();
    const statuses = (lines: string[]) => reportsIn(lines).map(({ status }) => status);
    const tracked = async () => statuses(await send({ statusReport: true, validityMinutes: 5 }));
    expect(await tracked()).toEqual([0x00]);
    network.bar(phone.number);
    expect(await tracked()).toEqual([0x43]);
    network.switchOff(phone.number);
    expect(await tracked()).toEqual([0x22]);
    expect(statuses(await after(5 * MINUTE))).toEqual([0x46]);
    await tracked();
    network.restore(phone.number);
    expect(statuses(await after(5 * MINUTE))).toEqual([0x00]);
    expect(phone.inbox).toHaveLength(2);
  });

  it('speaks text mode on a model that has no other', async () => {
    await start({ model: 'text-only' });
    expect(await at('AT+CMGF=?;+CMGF=0')).toEqual(['+CMGF: (1)', '+CMS ERROR: 303']);
    const sentAt = new Date('2026-03-02T07:00:00Z');
    for (const text of ['A@', 'Да']) network.sendText(phone.number, modem.number, text, { sentAt });
    await drained();
    expect(await at('AT+CSCS="GSM";+CSDH=1;+CMGL="ALL"')).toEqual([
      '+CMGL: 1,"REC UNREAD","+447700900002",,"26/03/02,07:00:00+00",145,2',
      'A\0',
      '+CMGL: 2,"REC UNREAD","+447700900002",,"26/03/02,07:00:00+00",145,4',
      '04140430',
      'OK',
    ]);
    await at('AT+CSMP=49,0,0,8');
    expect(await raw(`AT+CMGS="${phone.number}"\r04140430\x1a`)).toMatch(
      /\+CMGS: 1[^]+\+CDS: 6,1,"\+447700900002",.*,0\r/,
    );
    await at('AT+CSMP=81,0,0,8');
    for (const part of ['010041', '020042']) await raw(`AT+CMGS="${phone.number}"\r0500030902${part}\x1a`);
    await at('AT+CSMP=17,167,0,0');
    await raw(`AT+CMGS="${phone.number}"\rPUMP\0\x1a`);
    expect(phone.inbox.map(({ text }) => text)).toEqual(['Да', 'AB', 'PUMP@']);
    expect(network.submitted.at(-1)!.validityMinutes).toBe(24 * 60);
  });
});

describe('calls', () => {
  it('rings on the clock with the number, and answers only when S0 says so', async () => {
    await start();
    await at('AT+CLIP=1');
    const call = phone.call(modem.number);
    expect(linesOf(await drained())).toEqual(['RING', '+CLIP: "+447700900002",145,,,,0']);
    expect(await after(RING_INTERVAL_MS)).toContain('RING');
    expect(await at('AT+CLCC;+CHUP')).toEqual(['+CLCC: 1,1,4,0,0,"+447700900002",145', 'OK']);
    expect([call.ending, modem.calls.answered]).toEqual(['busy', 0]);

    await at('ATS0=1');
    const link = await phone.connect(modem.number, { withheld: true });
    await link.write(Buffer.from('hello'));
    expect(linesOf(await drained())).toEqual(['RING', '+CLIP: "",128,,,,1', 'CONNECT 9600', 'hello']);
  });

  it('tells busy, unreachable, no answer and an abort apart', async () => {
    await start();
    expect(await at('ATD+447700900003')).toEqual(['NO CARRIER']);
    expect(await at(`ATD${phone.number}`)).toEqual([]);
    expect(await after(MINUTE)).toEqual(['NO ANSWER']);
    await at(`ATD${phone.number}`);
    expect(await at('')).toEqual(['NO CARRIER']);
    phone.busy = true;
    expect(await at(`ATD${phone.number};`)).toEqual(['OK', 'BUSY']);
  });

  it('carries data, escapes only between guard times, and holds announcements meanwhile', async () => {
    await start();
    phone.answerDataCalls((link) => link.onData((bytes) => void link.write(bytes)));
    // A guard of five seconds, so that a stalled machine cannot pass for one.
    expect(await at(`ATS12=250D${phone.number}`)).toEqual(['CONNECT 9600']);
    expect(await raw('\x00\xffAT\r')).toBe('\x00\xffAT\r');
    expect(await receive()).toEqual([]);
    await raw('+++');
    expect(await after(6 * SECOND)).toEqual([]);
    await raw('+++');
    expect(await after(6 * SECOND)).toEqual(['OK', '+CMTI: "SM",1']);
    expect(await at('ATO')).toEqual(['CONNECT 9600']);
    network.callOf(modem.number)!.dropCarrier();
    expect(await after(0)).toEqual(['NO CARRIER']);
    expect(await at('AT')).toEqual(['OK']);
  });

  it('has no dial tone on a dead land line', async () => {
    plugIn({ model: 'land-line' });
    modem.play(faults.offNetwork());
    expect(await at('ATDT123')).toContain('NO DIALTONE');
  });
});

describe('faults', () => {
  beforeEach(() => start({ capacity: 2 }));

  it.each<[string, Fault, string, RegExp]>([
    ['a result inside a reply', faults.interleaved({ lines: ['RING'] }), 'AT+CSQ', /99\s+RING\s+OK/],
    ['noise', faults.noise(), 'AT', /\^RSSI[^]+\^BOOT[^]+OK\s+Call Ready/],
    ['a prompt with a line end', faults.promptWithLineEnd(), 'AT+CMGS=20', />\r\n$/],
    ['no prompt', faults.noPrompt(), 'AT+CMGS=20', /^$/],
    ['echo', faults.alwaysEchoes(), 'ATE0', /^ATE0\r/],
    ['no OK', faults.pinWithoutOk(), 'AT+CPIN?', /READY\r\n$/],
    ['COMMAND NOT SUPPORT', faults.commandNotSupport(), 'AT+NONE', /COMMAND NOT SUPPORT/],
    ['words', faults.errorsAsWords(), 'AT+CMGR=1', /ERROR: invalid memory index/],
    ['SIM busy', faults.simBusy({ code: 515 }), 'AT+CPMS?', /CMS ERROR: 515/],
    ['+CNMI', faults.pickySettings(), 'AT+CNMI=2,1', /ERROR: 303/],
    ['+CPMS', faults.pickySettings(), 'AT+CPMS="ME"', /ERROR: 302/],
    ['a hang', faults.hangs(), 'AT', /^$/],
    ['off the network', faults.offNetwork(), 'AT+CREG?', /0,2/],
    ['LTE only', faults.lteOnly(), 'AT+CREG?;+CEREG?', /CREG: 0,0\s+\+CEREG: 0,1/],
    ['no deleting', faults.deleteFails(), 'AT+CMGD=1', /ERROR: 320/],
  ])('%s, until it is switched off', async (_, fault, line, played) => {
    const switchOff = modem.play(fault);
    expect(await raw(`${line}\r`)).toMatch(played);
    switchOff();
    await raw('\x1b');
    expect(await raw(`${line}\r`)).not.toMatch(played);
  });

  it('keeps a real announcement for the next reply', async () => {
    modem.play(faults.interleaved({ holdMs: MINUTE }));
    expect(await receive()).toEqual([]);
    expect(await at('AT+CSQ')).toEqual(['+CSQ: 22,99', '+CMTI: "SM",1', 'OK']);
  });

  it('answers late, ahead of the next command', async () => {
    modem.play(faults.lateReply());
    expect([...(await at('AT+CSQ')), ...(await at('AT+CMGF?'))]).toEqual([]);
    expect(await after(MINUTE)).toEqual(['+CSQ: 22,99', 'OK', '+CMGF: 0', 'OK']);
  });

  it('is busy only for a while', async () => {
    modem.play(faults.simBusy({ ms: MINUTE }));
    expect(await at('AT+CMGL=4')).toEqual(['+CMS ERROR: 314']);
    await after(MINUTE);
    expect(await at('AT+CMGL=4')).toEqual(['OK']);
  });

  it('reboots into text mode with echo, also in mid-command', async () => {
    modem.play(faults.reboots());
    await raw('AT+CMGS=20\r00');
    expect(await after(2 * MINUTE)).toEqual(['RDY']);
    expect(await at('AT+CMGF?')).toEqual(['AT+CMGF?\r', '+CMGF: 1', 'OK']);
  });

  it('comes out of a hang by a reset', async () => {
    modem.play(faults.hangs());
    await raw('\x1bAT+CFU');
    await Promise.all([once(modem, 'rebooted'), type('N=1,1\r')]);
    expect(await at('AT')).toContain('OK');
  });

  it('stops announcing once it is full', async () => {
    modem.play(faults.quietWhenFull());
    expect([...(await receive()), ...(await receive())]).toEqual(['+CMTI: "SM",1']);
    await at('AT+CMGD=1,4');
    expect(await receive()).toEqual([]);
    expect(modem.storage.messages).toHaveLength(1);
  });

  it('receives into ME, from slot 0', async () => {
    modem.play(faults.storesInMe());
    modem.play(faults.slotsFromZero());
    expect(await receive()).toEqual(['+CMTI: "ME",0']);
    expect(await at('AT+CMGL=4')).toEqual(['OK']);
    expect(await at('AT+CPMS="ME";+CMGR=0')).toContain('+CMGR: 0,,24');
  });

  it('lists a draft and a PDU that cannot be decoded', async () => {
    modem.play(faults.storedOutgoing());
    network.inject(modem.number, ...oddPdus.undecodable({ from: phone.number, text: '', sentAt: clock.now() }));
    await drained();
    const [header, draft, , damaged] = await at('AT+CMGL=4');
    expect(header).toMatch(/^\+CMGL: 1,2,/);
    expect(decodePdu(draft!).type).toBe('submit');
    expect(() => decodePdu(damaged!)).toThrow('time stamp');
  });

  it('gives each odd header in turn', async () => {
    await receive();
    modem.play(faults.oddHeaders());
    for (const header of ['+CMGR: 24', '+CMGR: ,,24', '+CMGR: 1,,32']) expect((await at('AT+CMGR=1'))[0]).toBe(header);
    expect((await at('AT+CMGR=1'))[1]).toMatch(/F{100}$/);
    expect((await at('AT+CMGL=4'))[0]).toBe('+CMGL: 1,24');
  });

  it('refuses one number', async () => {
    modem.play(faults.refusesNumber({ to: phone.number }));
    expect(await send()).toEqual(['+CMS ERROR: 500']);
    expect(await send({ to: '+447700900003' })).toEqual(['+CMGS: 1', 'OK']);
  });

  it('answers a send late, or never', async () => {
    modem.play(faults.slowSend({ times: 1 }));
    expect(await send()).toEqual([]);
    expect(await after(3 * MINUTE)).toEqual(['+CMGS: 1', 'OK']);
    modem.play(faults.unansweredSend());
    expect([...(await send()), ...(await after(60 * MINUTE))]).toEqual([]);
    expect(phone.inbox).toHaveLength(2);
  });

  it('keeps reports in SR, wraps the reference and reports a national number', async () => {
    for (const make of [faults.reportsInStore, faults.referenceWraps, faults.reportsNationalNumber]) modem.play(make());
    expect(await send({ statusReport: true })).toEqual(['+CMGS: 255', 'OK', '+CDSI: "SR",1']);
    await send({ statusReport: true });
    expect(reportsIn(await at('AT+CPMS="SR";+CMGL=4'))).toMatchObject([
      { reference: 255, to: '07700900002' },
      { reference: 0 },
    ]);
  });

  it('dribbles', async () => {
    modem.play(faults.dribbles());
    chunks = 0;
    expect(await raw('AT\r')).toBe(OK);
    expect(chunks).toBe(OK.length);
  });
});
