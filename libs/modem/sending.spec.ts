import { ModemBench, numbered, OWN_NUMBER, SITE } from '../../test/support/modem-bench';
import { encodeSubmit, joinParts } from '../gsm';
import { faults } from '../simulator';
import { SECOND } from '../time';

describe('sending', () => {
  it('awaits the hook before the PDU leaves, and gives the reference', async () => {
    const bench = await ModemBench.ready();
    let submittedInHook = -1;
    const beforeSend = async () => {
      await bench.clock.sleep(50);
      submittedInHook = bench.network.submitted.length;
    };
    expect(await bench.send('PUMP ON', { beforeSend })).toBe(1);
    expect(submittedInHook).toBe(0);
    expect(bench.network.submitted).toMatchObject([{ text: 'PUMP ON', reference: 1 }]);
  });

  it('sends nothing if the hook rejects', async () => {
    const bench = await ModemBench.ready();
    const cause = new Error('cancelled');
    const sending = bench.send('PUMP OFF', { beforeSend: () => Promise.reject(cause) });
    await expect(sending).rejects.toMatchObject({ outcome: 'not-sent', cause });
    await bench.works();
    expect(bench.network.submitted).toHaveLength(1);
  });

  it('refuses what is not a SUBMIT in hex', async () => {
    const bench = await ModemBench.ready();
    const [{ hex }] = encodeSubmit({ to: SITE, text: 'x' });
    for (const pdu of ['', '00', `${hex}\x1aATD112;\r`]) {
      await expect(bench.modem.send(pdu)).rejects.toMatchObject({ outcome: 'not-sent', retry: 'never' });
    }
    expect(bench.commands(/CMGS/)).toEqual([]);
  });

  it('tells a send cut off by unplugging from those still waiting', async () => {
    const bench = await ModemBench.ready({ faults: [faults.unansweredSend()] });
    const outcomes = ['one', 'two'].map((text) => bench.send(text).catch((error) => error.outcome));
    await bench.until(() => bench.network.submitted.length === 1);
    await bench.host.unplug();
    expect(await Promise.all(outcomes)).toEqual(['unknown', 'not-sent']);
    await expect(bench.send('three')).rejects.toMatchObject({ outcome: 'not-sent' });
  });

  it('puts incoming messages ahead of a long outbox without starving it', async () => {
    const bench = await ModemBench.ready({ device: { capacity: 2 } });
    const sends = numbered(60).map((text) => bench.send(text));
    await sends[0];
    const sentAtCommit: number[] = [];
    bench.beforeCommit = () => sentAtCommit.push(bench.network.submitted.length);
    await bench.receives(numbered(40));
    expect(sentAtCommit[0]).toBeLessThan(10);
    expect(sentAtCommit.at(-1)).toBeGreaterThan(sentAtCommit[0]! + 2);
    expect(sentAtCommit.at(-1)).toBeLessThan(40);
    await Promise.all(sends);
  });

  it('accepts a > prompt that is followed by a line end', async () => {
    await (await ModemBench.ready({ faults: [faults.promptWithLineEnd()] })).works();
  });

  it('sends ESC when no prompt comes', async () => {
    const bench = await ModemBench.ready();
    const mend = bench.device.play(faults.noPrompt());
    await expect(bench.hurry(bench.send('lost'), 10 * SECOND)).rejects.toMatchObject({ outcome: 'not-sent' });
    mend();
    await bench.works();
    expect(bench.states).toEqual(['connecting', 'ready']);
  });

  it('works with a modem that still echoes after ATE0', async () => {
    await (await ModemBench.ready({ faults: [faults.alwaysEchoes()] })).works();
  });

  it('reports CMS 500 for one number and goes on with the rest', async () => {
    const to = '+447700900666';
    const bench = await ModemBench.ready({ faults: [faults.refusesNumber({ to })] });
    const results = await Promise.allSettled([bench.send('one', { to }), bench.send('two')]);
    expect(results).toMatchObject([
      { reason: { outcome: 'unknown', retry: 'doubtful', gsmError: { code: 500 } } },
      { value: 1 },
    ]);
    expect(bench.modem.status.lastError).toMatchObject({ family: 'CMS', code: 500 });
  });

  it('waits three minutes for the answer to a send', async () => {
    const bench = await ModemBench.ready({ faults: [faults.slowSend({ ms: 179 * SECOND })] });
    const sending = bench.send('PUMP ON');
    await bench.until(() => bench.network.submitted.length === 1);
    await bench.clock.advance(179 * SECOND);
    expect(await sending).toBe(1);
  });

  it('reports the outcome of an unanswered send as unknown and does not repeat it', async () => {
    const bench = await ModemBench.ready({ faults: [faults.unansweredSend({ times: 1 })] });
    await expect(bench.hurry(bench.send('once'), 200 * SECOND)).rejects.toMatchObject({ outcome: 'unknown' });
    await bench.works();
    expect(bench.network.submitted.map(({ text }) => text)).toEqual(['once', 'PUMP ON']);
  });

  it('counts a send as successful when its reference arrives and the OK is lost', async () => {
    const lost = { output: (answer: string) => answer.replace(/(\+CMGS: \d+\r\n)\r\nOK\r\n/, '$1') };
    const bench = await ModemBench.ready({ faults: [lost] });
    expect(await bench.send('once')).toBe(1);
    await bench.works();
  });

  it('goes back to receiving at once when the modem restarts during a send', async () => {
    const bench = await ModemBench.ready({ faults: [faults.unansweredSend({ times: 1 })] });
    const sending = bench.send('once').catch((error) => error.outcome);
    await bench.until(() => bench.network.submitted.length === 1);
    bench.device.reboot();
    expect(await sending).toBe('unknown');
    await bench.works();
  });

  it('passes on message references that wrap from 255 to 0, and their delivery reports', async () => {
    const bench = await ModemBench.ready({ faults: [faults.referenceWraps(), faults.reportsNationalNumber()] });
    expect(await Promise.all(numbered(3).map((text) => bench.send(text, { statusReport: true })))).toEqual([255, 0, 1]);
    await bench.drained(3);
    expect(bench.reports.map(({ reference, to }) => `${reference} ${to}`).sort()).toEqual(
      [0, 1, 255].map((reference) => `${reference} 07700900123`),
    );
  });
});

describe('text mode', () => {
  const device = { model: 'text-only' } as const;
  const withoutUcs2 = () => faults.answers(/^\+CSCS=\?/, 'OK', { lines: ['+CSCS: ("IRA")'] });
  const long = 'The pump has stopped. '.repeat(12);

  it('hands messages on as PDUs', async () => {
    const bench = await ModemBench.ready({ device });
    expect(bench.modem.status.smsMode).toBe('text');
    await bench.receives(['Füllstand 3 € {x}', 'Насос 1', 'OK', '', '1234', 'a\r\n\r\nOK\r\n\r\nRING\r\n']);
    const [pdu] = bench.deliveries;
    expect(pdu).toMatchObject({ from: SITE });
    expect(Math.abs(bench.clock.since(pdu.sentAt!))).toBeLessThan(60 * SECOND);
    expect(bench.calls).toEqual([]);
  });

  it('keeps the parts of a long message joinable', async () => {
    const bench = await ModemBench.ready({ device });
    bench.site.send(OWN_NUMBER, long);
    await bench.drained(2);
    expect(joinParts(bench.deliveries)).toMatchObject({ text: long, complete: true });
  });

  it('sends plain, Cyrillic and long messages, and reads their reports', async () => {
    const bench = await ModemBench.ready({ device });
    const texts = ['0815.PUMP ON {€}', 'Насос вкл', long];
    for (const { hex } of texts.flatMap((text) => encodeSubmit({ to: SITE, text, statusReport: true }))) {
      await bench.modem.send(hex);
    }
    expect(bench.network.texts.map(({ text }) => text)).toEqual(texts);
    await bench.drained(4);
    expect(bench.reports.map(({ reference }) => reference).sort()).toEqual([1, 2, 3, 4]);
  });

  it('does not take a plain text, or its echo, for a result code', async () => {
    const bench = await ModemBench.ready({ device, faults: [withoutUcs2(), faults.alwaysEchoes()] });
    await bench.receives(['OK', 'ERROR', 'RING', 'PUMP 1\nOK\nLEVEL 3']);
    expect(await bench.send('ERROR')).toBe(1);
    expect(await bench.send('OK\nOK')).toBe(2);
    expect(bench.calls).toEqual([]);
  });
});

describe('USSD', () => {
  it.each(['Balance: 4.20 EUR', 'Balance "low"\nOK\nTop up, please', 'Баланс 42 р.'])('gives %j', async (answer) => {
    const bench = await ModemBench.ready();
    bench.network.ussdAnswers.set('*100#', answer);
    expect(await bench.modem.ussd('*100#')).toBe(answer);
    await bench.works();
  });

  it.each(['Balance: 4.20 €', 'Баланс 42 р.'])('gives %j through a modem that packs it', async (answer) => {
    const bench = await ModemBench.ready({ device: { packedUssd: true } });
    bench.network.ussdAnswers.set('*101*4711#', answer);
    expect(await bench.modem.ussd('*101*4711#')).toBe(answer);
    const asked = bench.modem.trace().filter(({ text }) => text.startsWith('AT+CUSD=1'));
    expect(new Set(asked.map(({ text }) => text))).toEqual(new Set(['AT+CUSD=1,****']));
  });

  it('goes on receiving while the network is silent, and then gives up', async () => {
    const bench = await ModemBench.ready({ faults: [faults.answers(/^\+CUSD=1/, 'OK')] });
    const asking = bench.modem.ussd('*100#');
    await bench.works();
    await expect(bench.hurry(asking, 30 * SECOND)).rejects.toThrow('did not finish');
  });

  it('refuses a code that would break out of the command', async () => {
    const bench = await ModemBench.ready();
    await expect(bench.modem.ussd('*100#";+CFUN=0')).rejects.toThrow('digits');
  });
});

describe('the trace', () => {
  it.each(['gsm', 'text-only'] as const)('hides the PIN and all user data, echoes too (%s)', async (model) => {
    const bench = await ModemBench.ready({
      device: { model, pin: '47118' },
      settings: { pin: '47118' },
      faults: [faults.alwaysEchoes()],
    });
    const text = '0815.PUMP ON';
    await bench.send(text);
    await bench.receives([text]);
    const trace = bench.modem.trace().map((entry) => entry.text);
    const packed = encodeSubmit({ to: SITE, text })[0]!.hex.slice(-22, -12);
    expect(trace.filter((line) => line === 'AT+CPIN=****')).toHaveLength(2);
    expect(trace).toContain('+CMGS: 1');
    expect(trace.join('\n')).not.toMatch(new RegExp(`47118|0815\\.|${packed}|0030003800310035`));
  });
});
