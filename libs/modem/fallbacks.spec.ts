import { ModemBench, numbered, OWN_NUMBER, SITE } from '../../test/support/modem-bench';
import { encodeDeliver } from '../gsm';
import { type Fault, faults } from '../simulator';
import { HOUR, SECOND } from '../time';

const POLL = 10 * SECOND;
const NO_POLLS = { pollMs: 100 * HOUR };
const pduOf = (text: string) => encodeDeliver({ from: SITE, text, sentAt: new Date() })[0]!;
const inPduMode = (...commands: string[]) => faults.failsInPduMode({ commands });
const warnsOf = (bench: ModemBench, code: string, stepMs = 0) =>
  bench.until(() => bench.modem.status.cause?.code === code, stepMs);

describe('stores', () => {
  it.each([1, 2, 3])('keeps naming %i stores in +CPMS when the modem accepts only that many', async (count) => {
    const bench = await ModemBench.ready({ faults: [faults.storeCount({ count })], settings: NO_POLLS });
    await bench.send('PUMP ON', { statusReport: true });
    await bench.drained(1);
    await bench.works();
    expect(
      bench
        .commands(/CPMS="/)
        .at(-1)
        ?.split(','),
    ).toHaveLength(count);
    expect(bench.commands(/CMGF=/)).toHaveLength(1);
    expect(bench.modem.status).toMatchObject({ cause: null, lastError: null });
  });

  it('receives into another store if the SIM has no slots', async () => {
    const bench = await ModemBench.ready({ faults: [faults.storeWithoutRoom()] });
    await bench.works();
    expect(bench.modem.status).toMatchObject({ cause: null, storage: { name: 'ME' } });
  });

  it.each([
    ['does not offer it', faults.answers(/^\+CPMS=\?/, 'OK', { lines: ['+CPMS: ("SM"),("SM"),("SM")'] })],
    ['gives its counts only when stores are selected', faults.answers(/^\+CPMS\?/, 'ERROR')],
  ])('finds the store with slots when the modem %s', async (_, fault) => {
    const bench = await ModemBench.ready({ faults: [faults.storeWithoutRoom(), fault] });
    expect(bench.modem.status).toMatchObject({ cause: null, storage: { name: 'ME' } });
    await bench.works();
  });

  it('goes on reading the store that it is on when no other can be selected', async () => {
    const bench = await ModemBench.ready({ faults: [faults.answers(/^\+CPMS="/, 'ERROR')], settings: NO_POLLS });
    await bench.idle();
    expect(bench.modem.status.lastError).toBeNull();
    await bench.works();
  });

  it('warns if no store has a slot', async () => {
    const full = faults.answers(/^\+CPMS\?/, 'OK', { lines: ['+CPMS: "SM",0,0,"SM",0,0,"SM",0,0'] });
    const bench = await ModemBench.ready({ faults: [full] });
    expect(bench.modem.status.cause?.message).toContain('room');
    await bench.works();
    expect(bench.modem.status.cause).toBeNull();
  });

  it('asks for delivery reports as +CDS lines if their store has no slots', async () => {
    const bench = await ModemBench.ready({ faults: [faults.storeWithoutRoom({ store: 'SR' })] });
    const reference = await bench.send('PUMP ON', { statusReport: true });
    await bench.drained(1);
    expect(bench.reports).toMatchObject([{ reference }]);
  });

  it('adds the flag to +CMGD when the modem refuses a delete without it', async () => {
    await (await ModemBench.ready({ faults: [faults.answers(/^\+CMGD=\d+$/, 'ERROR')] })).receives(numbered(5));
  });

  it('changes store when one is full of undeletable messages, and is down when all are full', async () => {
    const bench = await ModemBench.ready({ device: { capacity: 2 }, faults: [faults.deleteFails()] });
    for (const text of numbered(4)) bench.site.send(OWN_NUMBER, text);
    await bench.reaches('down', POLL);
    expect(bench.texts.sort()).toEqual(numbered(4));
    expect(bench.modem.status.cause?.message).toContain('cannot be deleted');
  });
});

describe('reading', () => {
  it.each([
    ['listing fails in PDU mode', () => [inPduMode('+CMGL')]],
    ['it counts from 0 as well', () => [inPduMode('+CMGL'), faults.slotsFromZero()]],
    ['reading fails too', () => [inPduMode('+CMGL', '+CMGR')]],
    ['only reading in text mode works', () => [inPduMode('+CMGR'), faults.answers(/^\+CMGL/, 'ERROR')]],
    ['only listing in text mode works', () => [inPduMode('+CMGL'), faults.answers(/^\+CMGR/, 'ERROR')]],
    ['both show nothing in PDU mode', () => [faults.failsInPduMode({ commands: ['+CMGL', '+CMGR'], code: null })]],
    ['it does not describe its stores', () => [inPduMode('+CMGL'), faults.answers(/^\+CPMS/, 'ERROR')]],
  ])('finds waiting and new messages when %s', async (_, played) => {
    const bench = await ModemBench.create({ faults: played() });
    for (const text of ['waiting', 'Насос 1']) bench.site.send(OWN_NUMBER, text);
    await bench.start();
    await bench.drained(2);
    expect(bench.texts).toEqual(['waiting', 'Насос 1']);
    await bench.works();
    expect(bench.states).toEqual(['connecting', 'ready']);
    expect(bench.modem.status.cause).toBeNull();
  });

  it('reads by index when a listing is never answered', async () => {
    const bench = await ModemBench.ready();
    bench.device.play(faults.answers(/^\+CMGL/, null));
    await bench.works(POLL);
  });

  it('does not try a listing that has failed in the other stores while they are empty', async () => {
    const bench = await ModemBench.ready({ faults: [inPduMode('+CMGL')] });
    await bench.works();
    await bench.idle();
    expect(bench.commands(/CMGL/)).toHaveLength(1);
  });

  it('lists instead, from then on, when reading one slot is never answered', async () => {
    const bench = await ModemBench.ready({ faults: [faults.answers(/^\+CMGR/, null)] });
    await bench.idle();
    await bench.receives(['first'], POLL);
    await bench.idle();
    await bench.works();
    expect(bench.commands(/CMGR/)).toHaveLength(1);
  });

  it('reads all slots when the count says 0 and the first slot is not empty', async () => {
    const countsNone = { output: (answer: string) => answer.replace(/(?<=\+CPMS: "SM",)\d+/, '0') };
    const bench = await ModemBench.create({ faults: [inPduMode('+CMGL'), countsNone] });
    for (const text of numbered(3)) bench.site.send(OWN_NUMBER, text);
    await bench.start(NO_POLLS);
    await bench.reaches('ready');
    await bench.drained(3);
  });

  it('sends no PDU as text through a modem that says OK to PDU mode and ignores it', async () => {
    const bench = await ModemBench.create({ faults: [faults.staysInTextMode()] });
    bench.device.reboot();
    await bench.start();
    await bench.reaches('ready');
    expect(bench.modem.status.smsMode).toBe('text');
    await bench.works();
  });

  it.each([
    ['before its prompt', () => inPduMode('+CMGS')],
    ['after the PDU', () => faults.refusesNumber({ code: 304, times: 1 })],
  ])('sends once, in text mode, what PDU mode refuses %s', async (_, fault) => {
    const bench = await ModemBench.ready({ faults: [fault()] });
    const beforeSend = jest.fn(async () => undefined);
    await bench.send('first', { beforeSend });
    await bench.works();
    expect(beforeSend).toHaveBeenCalledTimes(1);
    expect(bench.network.texts.filter(({ to }) => to === SITE).map(({ text }) => text)).toEqual(['first', 'PUMP ON']);
    expect(bench.commands(/CMGS=\d/)).toHaveLength(1);
    expect(bench.commands(/CSMP=/)).toHaveLength(1);
  });

  it('tries no other mode when the message may have left', async () => {
    const bench = await ModemBench.ready({ faults: [faults.refusesAfterSending()] });
    await expect(bench.send('once')).rejects.toMatchObject({ outcome: 'unknown' });
    expect(bench.commands(/CMGS/)).toHaveLength(1);
  });

  it('is down while no store can be read, and sends and rings all the same', async () => {
    const bench = await ModemBench.ready();
    const mend = bench.device.play(faults.unreadableStores());
    await bench.reaches('down', POLL);
    expect(bench.modem.status.cause?.code).toBe('storage');
    expect(bench.modem.isAvailable).toBe(true);
    expect(await bench.send('PUMP ON')).toBe(1);
    await bench.hurry(bench.modem.ring(SITE, 2 * SECOND));
    expect(bench.network.calls).toHaveLength(1);
    mend();
    await bench.reaches('ready', POLL);
    expect(bench.states).toEqual(['connecting', 'ready', 'down', 'ready']);
  });

  it('leaves a store that cannot be read, and warns of the message in it', async () => {
    const bench = await ModemBench.ready();
    bench.device.play(faults.unreadableStores({ stores: ['SM'] }));
    bench.site.send(OWN_NUMBER, 'stuck');
    await warnsOf(bench, 'unreadable', POLL);
    bench.site.send(OWN_NUMBER, 'next');
    await bench.until(() => bench.texts.includes('next'));
    expect(bench.modem.status).toMatchObject({ state: 'ready', storage: { name: 'ME' } });
  });

  it('warns of a message that is counted and never shown, without trying again and again', async () => {
    const hidden = { output: (answer: string) => answer.replace(/(?<=\+CPMS: "SM",)\d+/, (n) => `${Number(n) + 1}`) };
    const bench = await ModemBench.ready({ faults: [hidden] });
    await warnsOf(bench, 'unreadable');
    const tries = bench.commands(/CMGF=1/).length;
    await bench.checks(3);
    await bench.works();
    expect(bench.commands(/CMGF=1/)).toHaveLength(tries);
    expect(bench.states).toEqual(['connecting', 'ready']);
  });
});

describe('announcements', () => {
  it('warns when an announced message is not there, and then changes to another store', async () => {
    const bench = await ModemBench.ready({ faults: [faults.losesAnnounced()] });
    bench.site.send(OWN_NUMBER, 'lost');
    await warnsOf(bench, 'empty-announcement');
    expect(bench.modem.status.lastError?.message).toContain('announced');
    bench.site.send(OWN_NUMBER, 'lost too');
    await bench.until(() => bench.modem.status.storage?.name === 'ME');
    await bench.works();
    await bench.until(() => bench.modem.status.cause === null);
  });

  it('warns of a lost message among good ones', async () => {
    const bench = await ModemBench.ready({ settings: NO_POLLS });
    await bench.idle();
    bench.device.terminal.announce('+CMTI: "SM",7');
    await bench.receives(['PUMP 1 FAULT']);
    await warnsOf(bench, 'empty-announcement');
  });

  it('waits for a message that is announced before it can be read', async () => {
    const bench = await ModemBench.ready({ faults: [faults.announcesEarly()], settings: NO_POLLS });
    await bench.idle();
    await bench.works();
    expect(bench.modem.status).toMatchObject({ cause: null, lastError: null });
  });

  it('tries values of +CNMI that are not offered, rather than do without', async () => {
    const modest = faults.answers(/^\+CNMI=\?/, 'OK', { lines: ['+CNMI: (0-2),(0),(0),(0),(0)'] });
    const bench = await ModemBench.ready({ faults: [modest] });
    expect(bench.commands(/CNMI=\d/)).toEqual(['AT+CNMI=2,1,0,2']);
  });

  it('does not take a stored report for the message that was announced with it', async () => {
    const bench = await ModemBench.ready({ faults: [faults.losesAnnounced()] });
    await bench.send('to itself', { to: OWN_NUMBER, statusReport: true });
    await warnsOf(bench, 'empty-announcement');
    expect(bench.reports).toHaveLength(1);
  });

  it('asks for delivery reports as +CDS lines once their store has lost one', async () => {
    const bench = await ModemBench.ready({ faults: [faults.losesAnnounced({ store: 'SR' })] });
    await bench.send('first', { statusReport: true });
    await bench.until(() => bench.device.value('+CNMI', 3) === 1);
    const reference = await bench.send('second', { statusReport: true });
    await bench.drained(1);
    expect(bench.reports).toMatchObject([{ reference }]);
  });

  it('does not warn of an announcement that comes after its message was fetched', async () => {
    const bench = await ModemBench.create();
    bench.site.send(OWN_NUMBER, 'early');
    await bench.start();
    await bench.drained(1);
    await bench.idle();
    bench.device.terminal.announce('+CMTI: "SM",1');
    await bench.until(() => bench.commands(/CMGR/).length > 0);
    await bench.idle();
    expect(bench.modem.status).toMatchObject({ cause: null, lastError: null });
  });

  it('warns when polls keep finding unannounced messages, until one is announced', async () => {
    const bench = await ModemBench.ready();
    const mend = bench.device.play(faults.neverAnnounces());
    for (const text of numbered(3)) {
      await bench.idle();
      expect(bench.modem.status.cause).toBeNull();
      await bench.receives([text], POLL);
    }
    await warnsOf(bench, 'unannounced');
    await bench.idle();
    await bench.hurry(bench.modem.ring(SITE, 2 * SECOND));
    expect(bench.modem.status.cause?.code).toBe('unannounced');
    mend();
    await bench.reaches('ready');
    await bench.works();
    await bench.until(() => bench.modem.status.cause === null);
  });

  it('tries another +CNMI mode when the first is accepted and announces nothing', async () => {
    const onlyInMode1: Fault = { unsolicited: (_, modem) => modem.value('+CNMI') !== 1 };
    const bench = await ModemBench.ready({ faults: [onlyInMode1] });
    await bench.idle();
    await bench.receives(['polled'], POLL);
    await bench.until(() => bench.device.value('+CNMI') === 1);
  });
});

describe('the modem’s flash memory', () => {
  const WRITES = /\+(CPMS|CNMI|CSMS|CSCA|CSMP|CFUN|COPS|QURCCFG)=(?!\?|"urcport"$)/;

  it.each(['gsm', 'text-only'] as const)('is not written by polls, messages and calls (%s)', async (model) => {
    const bench = await ModemBench.ready({
      device: { model },
      faults: [faults.quectelElsewhere()],
      settings: { smsc: '+447700900555' },
    });
    await bench.works();
    await bench.checks(2);
    await bench.idle();
    const written = bench.commands(WRITES);
    await bench.checks(6);
    await bench.receives(['PUMP 1 FAULT']);
    await bench.hurry(bench.modem.ring(SITE, 2 * SECOND));
    await bench.checks(2);
    expect(bench.commands(WRITES)).toEqual(written);
  });

  it('finds an unannounced message in the other store at the next poll all the same', async () => {
    const bench = await ModemBench.ready();
    await bench.idle();
    const put = bench.clock.now();
    bench.device.storage.put('ME', pduOf('elsewhere'));
    await bench.drained(1, SECOND);
    expect(bench.clock.since(put)).toBeLessThan(6 * POLL);
  });

  it('looks into the store of reports after a send, and every hour', async () => {
    const bench = await ModemBench.ready({ faults: [{ unsolicited: (framed) => framed.includes('+CDSI') }] });
    await bench.idle();
    await bench.send('PUMP ON', { statusReport: true });
    await bench.clock.advance(POLL);
    await bench.drained(1);
    bench.device.storage.put('SR', bench.stored[0]!.replace(/00$/, '41'));
    await bench.clock.advance(HOUR);
    await bench.drained(2);
  });

  it('does not switch a Siemens TC35i away from its store MT', async () => {
    const bench = await ModemBench.ready({ faults: [faults.siemensStores()] });
    await bench.works();
    expect(bench.commands(/CPMS="/)).toEqual([]);
  });

  it('does not delete the dummy messages in a Siemens TC35i that receives into its SIM', async () => {
    const bench = await ModemBench.create({ faults: [faults.siemensStores()] });
    bench.device.settings.stores = ['SM', 'ME', 'SM'];
    const dummy = bench.device.storage.put('ME', '0001000081000000');
    bench.site.send(OWN_NUMBER, 'PUMP 1 FAULT');
    await bench.start();
    await bench.until(() => bench.deleted.length > 0);
    await bench.clock.advance(HOUR);
    await bench.idle();
    expect(bench.device.storage.messages).toEqual([dummy]);
  });
});
