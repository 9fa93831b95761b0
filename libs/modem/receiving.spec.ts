import { ModemBench, numbered, OWN_NUMBER, SITE } from '../../test/support/modem-bench';
import { encodeDeliver, encodeStatusReport } from '../gsm';
import { faults, oddPdus } from '../simulator';
import { SECOND } from '../time';

const sentAt = new Date('2026-03-01T10:00:00Z');
const pduOf = (text: string) => encodeDeliver({ from: SITE, text, sentAt })[0]!;

describe('receiving', () => {
  it.each(['pty', 'tcp'] as const)(
    'reads an announced message and deletes it after its commit, over %s',
    async (over) => {
      const bench = await ModemBench.ready({ over });
      await bench.until(() => bench.commands(/CMGL/).length >= 3);
      const inModemAtCommit: number[] = [];
      bench.beforeCommit = async () => {
        await bench.clock.sleep(30);
        inModemAtCommit.push(bench.device.storage.messages.length);
      };
      await bench.receives(['PUMP 1 FAULT']);
      expect(inModemAtCommit).toEqual([1]);
      expect(bench.commands(/CMG[RD]/)).toEqual(['AT+CMGR=1', 'AT+CMGD=1']);
      expect(bench.deleted).toEqual(bench.stored);
    },
  );

  it('drains a backlog with chained deletes, each by its index', async () => {
    const bench = await ModemBench.create();
    for (const text of numbered(100)) bench.site.send(OWN_NUMBER, text);
    await bench.start();
    await bench.drained(100);
    expect(bench.texts.sort()).toEqual(numbered(100).sort());
    expect(bench.commands(/CMGD/).length).toBeLessThan(40);
    expect(bench.commands(/CMGD=\d+,/)).toEqual([]);
  });

  it('leaves messages in the modem while the store refuses them', async () => {
    const bench = await ModemBench.ready();
    bench.beforeCommit = () => Promise.reject(new Error('the database is down'));
    for (const text of numbered(3)) bench.site.send(OWN_NUMBER, text);
    await bench.checks(3);
    expect(bench.commands(/CMGD/)).toEqual([]);
    expect(bench.modem.status.lastError?.message).toContain('the database is down');
    bench.beforeCommit = () => undefined;
    await bench.drained(3, SECOND);
    expect(bench.texts.sort()).toEqual(numbered(3));
  });

  it('is not held up for good by a store that hangs', async () => {
    const bench = await ModemBench.ready();
    let commits = 0;
    bench.beforeCommit = () => (commits++ === 0 ? new Promise(() => undefined) : undefined);
    await bench.receives(['PUMP 1 FAULT'], 10 * SECOND);
    expect(bench.modem.status.counters.storeFailures).toBe(1);
  });

  it('stores the others when the store refuses one message', async () => {
    const bench = await ModemBench.create();
    const [bad, ...good] = numbered(4).map(pduOf);
    bench.beforeCommit = (pdus) => pdus.includes(bad!) && Promise.reject(new Error('no'));
    bench.network.inject(OWN_NUMBER, bad!, ...good);
    await bench.start();
    await bench.until(() => bench.deleted.length === 3);
    expect(bench.device.storage.messages.map(({ pdu }) => pdu)).toEqual([bad]);
  });

  it('does not delete a slot that was reused during a slow commit', async () => {
    const bench = await ModemBench.ready();
    const { storage } = bench.device;
    bench.beforeCommit = async () => {
      bench.beforeCommit = () => undefined;
      await bench.clock.advance(5 * SECOND);
      storage.overwrite(storage.messages[0]!);
      storage.put('SM', pduOf('second'));
    };
    bench.network.inject(OWN_NUMBER, pduOf('first'));
    await bench.drained(2);
    expect(bench.texts).toEqual(['first', 'second']);
  });

  it('loses nothing when a chain of deletes fails half-way and the freed slots fill at once', async () => {
    let deletes = 0;
    const bench = await ModemBench.create({
      device: { capacity: 5 },
      faults: [{ command: ({ name }, next) => (name === '+CMGD' && ++deletes === 3 ? { result: 'ERROR' } : next()) }],
    });
    for (const text of numbered(20)) bench.site.send(OWN_NUMBER, text);
    await bench.start();
    await bench.drained(20);
    expect(bench.texts.sort()).toEqual(numbered(20).sort());
  });

  it('reads again a PDU that lost bytes on the wire', async () => {
    let damaged = false;
    const damage = (answer: string) => answer.replace(/[0-9A-F]{40,}/, (pdu) => ((damaged = true), pdu.slice(0, -6)));
    const bench = await ModemBench.ready({ faults: [{ output: (answer) => (damaged ? answer : damage(answer)) }] });
    await bench.receives(['PUMP 1 FAULT']);
    expect(damaged).toBe(true);
  });

  it('takes the listing’s word for a message that the modem will not show by itself', async () => {
    const played = [faults.oddHeaders({ style: 'wrong-length' }), faults.answers(/^\+CMGR/, '+CMS ERROR: 500')];
    await (await ModemBench.ready({ faults: played })).receives(numbered(2));
  });

  it('hands on a second, identical message once the first is gone', async () => {
    const bench = await ModemBench.ready({ device: { capacity: 1 } });
    const deletedAtCommit: number[] = [];
    bench.beforeCommit = () => deletedAtCommit.push(bench.deleted.length);
    bench.network.inject(OWN_NUMBER, pduOf('OK'), pduOf('OK'));
    await bench.drained(2, SECOND);
    expect(deletedAtCommit).toEqual([0, 1]);
  });

  it('takes bytes one at a time', async () => {
    await (await ModemBench.ready({ faults: [faults.dribbles()] })).works();
  });

  it('takes +CMTI, RING and a two-line +CDS out of another reply', async () => {
    const bench = await ModemBench.ready();
    const report = encodeStatusReport({ to: SITE, reference: 9, status: 0, sentAt, dischargedAt: sentAt });
    const lines = ['RING', `+CLIP: "${SITE}",145`, `+CDS: ${report.length / 2 - 1}\r\n${report}`];
    bench.device.play(faults.interleaved({ lines, command: /CMG[RL]/, holdMs: 20 }));
    for (const text of numbered(8)) bench.site.send(OWN_NUMBER, text);
    await bench.drained(9);
    expect(bench.texts.sort()).toEqual(numbered(8));
    expect(bench.reports).toMatchObject([{ reference: 9 }]);
    expect(bench.calls).toMatchObject([{ from: SITE }]);
  });

  it('ignores NUL bytes and the maker’s own unsolicited lines', async () => {
    const bench = await ModemBench.ready({ faults: [faults.noise()] });
    await bench.receives(numbered(12));
    await bench.works();
    await bench.checks(2);
    expect(bench.modem.status).toMatchObject({ identity: { model: 'Simulated GSM modem' }, counters: { reboots: 0 } });
  });

  it('reads and deletes messages at the start and on a timer, until the storage is empty', async () => {
    const bench = await ModemBench.create({ device: { capacity: 5 }, faults: [faults.quietWhenFull()] });
    for (const text of numbered(12)) bench.site.send(OWN_NUMBER, text);
    await bench.start();
    await bench.drained(12);
    bench.device.play(faults.neverAnnounces());
    await bench.receives(numbered(17), SECOND);
  });

  it('reads the store that an announcement names, and slots that are counted from 0', async () => {
    const bench = await ModemBench.ready({
      faults: [faults.storesInMe(), faults.slotsFromZero()],
      settings: { pollMs: 3600 * SECOND },
    });
    await bench.works();
    expect(bench.commands(/CMGD/)).toEqual(['AT+CMGD=0']);
  });

  it.each([false, true])(
    'stores a message only once when the modem fails to delete it (failing silently: %s)',
    async (silently) => {
      const bench = await ModemBench.ready();
      const mend = bench.device.play(faults.deleteFails({ silently }));
      for (const text of numbered(3)) bench.site.send(OWN_NUMBER, text);
      await bench.checks(4);
      expect(bench.deleted).toEqual([]);
      expect(bench.modem.status.counters.deleteFailures).toBeGreaterThan(0);
      mend();
      await bench.drained(3, SECOND);
      expect(bench.texts.sort()).toEqual(numbered(3));
    },
  );

  it('keeps an undecodable or outgoing PDU as it is and frees the slot', async () => {
    const bench = await ModemBench.create({ faults: [faults.storedOutgoing()] });
    bench.network.inject(OWN_NUMBER, ...oddPdus.undecodable({ from: SITE, text: '', sentAt }), pduOf('after'));
    const held = bench.device.storage.messages.map(({ pdu }) => pdu);
    await bench.start();
    await bench.drained(3);
    expect(bench.stored.sort()).toEqual(held.sort());
  });

  it.each(['length-only', 'empty-fields', 'wrong-length', 'padding'] as const)(
    'reads messages whose +CMGR and +CMGL headers are irregular (%s)',
    async (style) => {
      const bench = await ModemBench.ready({ faults: [faults.oddHeaders({ style })] });
      await bench.receives(['alone']);
      await bench.receives(numbered(5));
    },
  );

  it.each([
    ['unusual parts', ['outOfOrder', 'differentCentres', 'referenceZero', 'oneOfOne', 'missingPart']],
    ['unusual senders', ['alphanumericD0', 'alphanumericD1', 'nationalSender', 'senderWithoutPlus']],
    ['unusual time stamps', ['timeNotBcd', 'negativeZone', 'yearsOff']],
    ['unusually coded text', ['splitSurrogate', 'sevenSeptets', 'dcsC8', 'dcsF1']],
  ] as const)('passes on PDUs with %s unchanged', async (_, names) => {
    const bench = await ModemBench.ready();
    const pdus = names.flatMap((name) =>
      oddPdus[name]({ from: name.startsWith('alpha') ? 'Operator' : SITE, text: `PUMP ${name}`, sentAt }),
    );
    bench.network.inject(OWN_NUMBER, ...pdus);
    await bench.drained(pdus.length);
    expect(bench.stored.sort()).toEqual(pdus.sort());
  });

  it('reads status reports that the modem keeps in the store SR', async () => {
    const bench = await ModemBench.ready({ faults: [faults.reportsInStore()] });
    const reference = await bench.send('PUMP ON', { statusReport: true });
    await bench.drained(1);
    expect(bench.reports).toMatchObject([{ reference, to: SITE, status: 0 }]);
    await bench.works();
  });

  it('fetches the reports of a run of sends together, before any is overwritten', async () => {
    const bench = await ModemBench.ready({ faults: [faults.reportsInStore()] });
    const references = await Promise.all(
      Array.from({ length: 40 }, () => bench.send('PUMP ON', { statusReport: true })),
    );
    await bench.drained(40);
    expect(new Set(bench.reports.map(({ reference }) => reference))).toEqual(new Set(references));
    expect(bench.device.commands.filter((command) => command.startsWith('AT+CMGR'))).toEqual([]);
  });

  it('keeps a report that the modem only printed until the store takes it', async () => {
    const bench = await ModemBench.ready({
      faults: [faults.answers(/^\+CNMI=\?/, 'OK', { lines: ['+CNMI: (2),(1),(0),(0,1)'] })],
    });
    bench.beforeCommit = () => Promise.reject(new Error('the database is down'));
    const reference = await bench.send('PUMP ON', { statusReport: true });
    await bench.until(() => bench.modem.status.counters.storeFailures > 0);
    expect(bench.device.storage.messages).toEqual([]);
    bench.beforeCommit = () => undefined;
    await bench.drained(1, SECOND);
    expect(bench.reports).toMatchObject([{ reference }]);
  });
});
