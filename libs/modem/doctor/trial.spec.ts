import { ModemBench, OWN_NUMBER, SITE } from '../../../test/support/modem-bench';
import { replayOf, runTrial } from '../../../test/support/modem-report';
import { decodePdu, encodeDeliver } from '../../gsm';
import { type Fault, faults, type ModemOptions } from '../../simulator';
import { readTranscript } from '../../transcript';

const ALL_WELL = { 'set-up': 'ok', send: 'ok', receive: 'ok', delivery: 'ok' };
const dialogue = (report: string) => readTranscript(Buffer.from(report)).entries.map(({ bytes }) => bytes);

describe('the doctor’s trial of a modem', () => {
  it.each(['gsm', 'text-only'] as const)('leaves a site’s SMS in a %s modem, and out of the report', async (model) => {
    const bench = await ModemBench.create({ device: { model } });
    const [waiting = ''] = encodeDeliver({ from: SITE, text: 'CELLAR FLOODED', sentAt: new Date() });
    bench.device.storage.put('SM', waiting);
    const { verdicts, report } = await runTrial(bench, {
      settings: { initStrings: ['AT+QICSGP=1,1,"m2m","user","hunter2"'] },
    });

    expect(verdicts).toEqual({ ...ALL_WELL, inbox: 'ok' });
    expect(bench.network.texts).toEqual([{ from: OWN_NUMBER, to: OWN_NUMBER, text: 'Sitewire round trip test' }]);
    expect(bench.device.storage.messages.map(({ pdu }) => pdu)).toEqual([waiting]);
    expect(report).toContain('> AT+QICSGP=1,1,"****"');
    // The numbers in plain digits and as a PDU has them, and the text in all three codings.
    const secrets = ['hunter2', '0900001', '0900123', '00090010', '00091032', 'CELLAR', '00430045', waiting.slice(-16)];
    for (const secret of secrets) expect(report).not.toContain(secret);

    await bench.start();
    await bench.drained(1);
    expect(bench.texts).toEqual(['CELLAR FLOODED']);
  });

  it('sends no SMS unless asked to, and never a PIN', async () => {
    const open = await ModemBench.create();
    expect((await runTrial(open, { roundTrip: null })).verdicts).toEqual({ 'set-up': 'ok' });
    expect(open.commands(/CMGS/)).toEqual([]);

    const locked = await ModemBench.create({ device: { pin: '4711' } });
    const { findings, report } = await runTrial(locked, { settings: { pin: '4711' } });
    expect(findings[0]).toMatchObject({ verdict: 'failed', remedy: expect.stringContaining('sends no PIN') });
    expect(locked.commands(/CPIN=|CMGS/)).toEqual([]);
    expect(report).toContain('+CPIN: SIM PIN');
  });

  it('passes on a warning of a modem that is ready', async () => {
    const noSlots = [faults.answers(/^\+CPMS\?/, 'OK', { lines: ['+CPMS: "SM",0,0,"SM",0,0,"SM",0,0'] })];
    const { findings } = await runTrial(await ModemBench.create({ faults: noSlots }), { roundTrip: null });
    expect(findings).toMatchObject([{ verdict: 'warning', remedy: expect.any(String) }]);
  });

  it('tells what the driver has found out during the round trip', async () => {
    const { findings } = await runTrial(await ModemBench.create({ faults: [faults.unreadableStores()] }), {
      stepMs: 5000,
    });
    expect(findings.at(-1)).toMatchObject({ step: 'modem', detail: expect.stringContaining('cannot be read') });
  });

  it('does not take the SMS of an earlier run for its own', async () => {
    const bench = await ModemBench.create();
    const [old = ''] = encodeDeliver({ from: OWN_NUMBER, text: 'Sitewire round trip test', sentAt: new Date() });
    bench.device.storage.put('SM', old);
    const { findings } = await runTrial(bench, { roundTrip: SITE, stepMs: 5000 });
    expect(findings.find(({ step }) => step === 'receive')).toMatchObject({
      verdict: 'failed',
      remedy: expect.stringContaining(`If ${SITE} is this SIM’s number`),
    });
    expect(bench.device.storage.messages).toEqual([]);
  });
});

describe('the replay of a report', () => {
  const modems: [string, Fault[], Partial<ModemOptions>?][] = [
    ['a plain modem', []],
    ['a text-only modem', [], { model: 'text-only' }],
    ['an echoing modem with its own prompt', [faults.alwaysEchoes(), faults.promptWithLineEnd()]],
    ['a noisy modem that dribbles', [faults.noise(), faults.dribbles()]],
    ['a picky modem with odd headers', [faults.pickySettings(), faults.oddHeaders(), faults.errorsAsWords()]],
    ['a modem that announces nothing', [faults.neverAnnounces(), faults.storesInMe()]],
    ['a Quectel with leftovers', [faults.radioOff(), faults.quectelElsewhere()]],
    ['a SIMCom with a store without slots', [faults.simcomElsewhere(), faults.storeWithoutRoom()]],
    ['a Huawei that wants three stores', [faults.huaweiElsewhere(), faults.storeCount()]],
    ['a modem that lists nothing in PDU mode', [faults.failsInPduMode()]],
    ['a Siemens', [faults.siemensStores()]],
  ];

  it.each(modems)('of %s repeats the round trip, and then carries other messages', async (_, played, device = {}) => {
    const recorded = await runTrial(await ModemBench.create({ faults: played, device }));
    expect(recorded.verdicts).toEqual(ALL_WELL);

    const replay = replayOf(recorded.report);
    const bench = await ModemBench.create({ faults: [replay] });
    const replayed = await runTrial(bench);
    expect(replayed.verdicts).toEqual(ALL_WELL);
    expect(replayed.findings[0]).toEqual(recorded.findings[0]);
    expect([...replay.unrecorded]).toEqual([]);
    expect(bench.network.texts).toEqual([]);

    await bench.start();
    await bench.reaches('ready', 500);
    await bench.works(500);
  });

  it('gives the recorded bytes, also those that the simulator would never say', async () => {
    const { report } = await runTrial(await ModemBench.create());
    const edited = report
      .replaceAll('Simulated GSM modem', 'EC25')
      .replace(/(\+CMGS: \d+\\r\\n)/, '$1\\r\\n+QIND: SMS DONE\\r\\n');
    const again = await runTrial(await ModemBench.create({ faults: [replayOf(edited)] }));
    expect(dialogue(again.report)).toEqual(expect.arrayContaining(['\r\nEC25\r\n', '\r\n+QIND: SMS DONE\r\n']));
  });

  it('fails as the modem did: at sending', async () => {
    const refusing = faults.refusesNumber({ to: OWN_NUMBER });
    const recorded = await runTrial(await ModemBench.create({ faults: [refusing] }), { stepMs: 5000 });
    expect(recorded.verdicts.send).toBe('failed');

    const bench = await ModemBench.ready({ faults: [replayOf(recorded.report)] });
    await expect(bench.send('PUMP ON')).rejects.toThrow(recorded.findings[1]!.detail);
    expect(bench.network.texts).toEqual([]);
  });

  it('fails as the modem did: at receiving', async () => {
    const recorded = await runTrial(await ModemBench.create(), { roundTrip: SITE, stepMs: 5000 });
    const replayed = await runTrial(await ModemBench.create({ faults: [replayOf(recorded.report)] }), { stepMs: 5000 });
    expect(replayed.verdicts).toEqual({ ...ALL_WELL, receive: 'failed' });
  });

  it('hands the messages that were left in the modem to a server, once', async () => {
    const first = await ModemBench.create();
    first.device.storage.put('SM', encodeDeliver({ from: SITE, text: 'LEVEL 3', sentAt: new Date() })[0]!);
    const { report } = await runTrial(first, { roundTrip: null });

    const bench = await ModemBench.ready({ faults: [replayOf(report)] });
    await bench.drained(1);
    await bench.checks(2);
    expect(bench.stored.map(decodePdu)).toMatchObject([{ text: '*******' }]);
    await bench.works();
  });
});
