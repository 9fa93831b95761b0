import { ModemBench, OWN_NUMBER, SITE } from '../../test/support/modem-bench';
import type { Link } from '../link';
import { faults } from '../simulator';
import { SECOND } from '../time';

const LAND_LINE = { device: { model: 'land-line' }, settings: { kind: 'land-line' } } as const;
const echo = (link: Link) => link.onData((bytes) => void link.write(bytes));

function listen(link: Link) {
  const heard = { bytes: Buffer.alloc(0), closed: false, cause: undefined as Error | undefined };
  link.onData((bytes) => (heard.bytes = Buffer.concat([heard.bytes, bytes])));
  link.onClose((cause) => Object.assign(heard, { closed: true, cause }));
  return heard;
}

describe('incoming calls', () => {
  it.each([
    ['GSM', { settings: {} }],
    ['land-line', LAND_LINE],
  ])('gives one event a call with its rings, and never answers (%s)', async (_, options) => {
    const bench = await ModemBench.ready({ ...options, settings: { ...options.settings, initStrings: ['ATS0=1'] } });
    const call = bench.site.call(OWN_NUMBER);
    await bench.until(() => bench.calls[0]?.rings >= 3, SECOND);
    call.hangUp();
    expect(await bench.hurry(bench.calls[0]!.ended)).toEqual({ rings: call.rings, answered: false });
    expect(bench.calls).toMatchObject([{ from: SITE, withheld: false }]);
    expect(bench.device.calls.answered).toBe(0);
  });

  it('tells a withheld call from the one just before it', async () => {
    const bench = await ModemBench.ready();
    const first = bench.site.call(OWN_NUMBER);
    await bench.until(() => bench.calls.length === 1);
    first.hangUp();
    bench.site.call(OWN_NUMBER, { withheld: true });
    await bench.until(() => bench.calls.length === 2);
    expect(bench.calls).toMatchObject([
      { from: SITE, rings: 1 },
      { from: null, withheld: true, rings: 1 },
    ]);
    await expect(bench.modem.answer(bench.calls[0]!)).rejects.toMatchObject({ reason: 'no-carrier' });
    expect(bench.device.calls.answered).toBe(0);
  });

  it('reports a call on a modem that gives no number', async () => {
    const bench = await ModemBench.ready({ faults: [faults.answers(/^\+CLIP/, 'ERROR')] });
    bench.site.call(OWN_NUMBER);
    await bench.until(() => bench.calls.length === 1, SECOND);
    expect(bench.calls).toMatchObject([{ from: null, withheld: false }]);
  });
});

describe.each([
  ['at once', () => []],
  ['only when the call is taken', () => [faults.voiceDialWaits()]],
])('ringing a number, on a modem that answers ATD %s', (_, played) => {
  it('rings for the time, hangs up and does not dial again', async () => {
    const bench = await ModemBench.ready({ faults: played() });
    expect(await bench.hurry(bench.modem.ring(SITE, 13 * SECOND), 4 * SECOND)).toBe('rang');
    expect(bench.site.calls).toMatchObject([{ state: 'ended', kind: 'voice' }]);
    expect(bench.site.calls[0]!.rings).toBeGreaterThanOrEqual(3);
    await bench.works();
    expect(bench.network.calls).toHaveLength(1);
  });

  it('tells busy, no carrier, answered and no answer apart', async () => {
    const bench = await ModemBench.ready({ faults: played() });
    const ring = (number = SITE) => bench.modem.ring(number, 30 * SECOND);
    expect(await ring('+447700900404')).toBe('no-carrier');
    bench.site.busy = true;
    expect(await ring()).toBe('busy');
    bench.site.busy = false;
    bench.site.once('ring', (_, call) => call.end('no-answer'));
    expect(await ring()).toBe('no-answer');
    bench.site.once('ring', (_, call) => call.answer());
    expect(await ring()).toBe('answered');
    expect(bench.network.callOf(OWN_NUMBER)).toBeUndefined();
  });
});

describe('data calls', () => {
  it.each([
    ['GSM', {}],
    ['land-line', LAND_LINE],
    ['GSM over TCP', { over: 'tcp' as const }],
  ])('carries every byte untouched and hangs up (%s)', async (_, options) => {
    const bench = await ModemBench.ready(options);
    bench.site.answerDataCalls(echo);
    const link = await bench.modem.dial(SITE);
    const heard = listen(link);
    const bytes = Buffer.concat([Buffer.from([...Array(256).keys()]), Buffer.from('\r\nOK\r\n+++\r\nRING\r\nNO CARR')]);
    await link.write(bytes);
    await bench.until(() => heard.bytes.length >= bytes.length);
    expect(heard.bytes).toEqual(bytes);
    await link.close();
    expect(bench.network.calls).toMatchObject([{ state: 'ended' }]);
    await bench.reaches('ready');
    expect(bench.states).toEqual(['connecting', 'ready', 'in-call', 'ready']);
    expect(bench.calls).toEqual([]);
  });

  it('lets SMS wait, and loses no alarm that arrives during the call', async () => {
    const bench = await ModemBench.ready({ faults: [faults.neverAnnounces()], settings: { pollMs: 3600 * SECOND } });
    bench.site.answerDataCalls(echo);
    const link = await bench.modem.dial(SITE);
    const heard = listen(link);
    const sending = bench.send('PUMP ON');
    bench.site.send(OWN_NUMBER, 'FLOOD');
    await bench.clock.advance(60 * SECOND);
    expect([bench.network.submitted, bench.stored, heard.bytes.length]).toEqual([[], [], 0]);
    await link.close();
    await sending;
    await bench.drained(1);
    expect(bench.texts).toEqual(['FLOOD']);
  });

  it('passes on what came before a lost carrier, and not the result code', async () => {
    const bench = await ModemBench.ready();
    bench.site.answerDataCalls((far) => far.onData(() => void far.write(Buffer.from('half a fra'))));
    const link = await bench.modem.dial(SITE);
    const heard = listen(link);
    await link.write(Buffer.from('?'));
    await bench.until(() => heard.bytes.length === 10);
    bench.network.callOf(OWN_NUMBER)!.dropCarrier();
    await bench.until(() => heard.closed);
    expect([heard.bytes.toString(), heard.cause]).toMatchObject(['half a fra', { reason: 'carrier-lost' }]);
    await bench.works();
  });

  it('tells BUSY, NO ANSWER, NO CARRIER and NO DIALTONE apart', async () => {
    const bench = await ModemBench.ready(LAND_LINE);
    const reason = (number = SITE) => bench.modem.dial(number).catch((error) => error.reason);
    expect(await reason('+447700900404')).toBe('no-carrier');
    bench.site.once('ring', (_, call) => call.end('no-answer'));
    expect(await reason()).toBe('no-answer');
    bench.site.busy = true;
    expect(await reason()).toBe('busy');
    bench.device.play(faults.answers(/^D/, 'NO DIALTONE'));
    expect(await reason()).toBe('no-dialtone');
    expect(await reason('123;+CFUN=0')).toBe('refused');
  });

  it('stops dialling after its time-out', async () => {
    const bench = await ModemBench.ready();
    await expect(bench.modem.dial(SITE, { timeoutMs: 100 })).rejects.toMatchObject({ reason: 'no-answer' });
    expect(bench.network.calls).toMatchObject([{ state: 'ended' }]);
    await bench.works();
  });

  it('answers on request, and hangs up when it is stopped', async () => {
    const bench = await ModemBench.ready();
    void bench.site.connect(OWN_NUMBER).then((far) => far.write(Buffer.from('hello')));
    await bench.until(() => bench.calls.length === 1);
    const heard = listen(await bench.modem.answer(bench.calls[0]!));
    await bench.until(() => heard.bytes.toString() === 'hello');
    expect(await bench.calls[0]!.ended).toMatchObject({ answered: true });
    await bench.modem.stop();
    expect(heard.closed).toBe(true);
    expect(bench.network.calls).toMatchObject([{ state: 'ended' }]);
  });

  it('ends a call that a killed server left open', async () => {
    const bench = await ModemBench.create();
    bench.device.settings.values.S0 = [1];
    await bench.site.connect(OWN_NUMBER);
    await bench.start();
    await bench.reaches('ready');
    expect(bench.network.calls).toMatchObject([{ state: 'ended' }]);
  });
});
