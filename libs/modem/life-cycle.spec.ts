import { ModemBench, OWN_NUMBER } from '../../test/support/modem-bench';
import { type Link, type LinkOptions, openLink } from '../link';
import { faults } from '../simulator';
import { MINUTE, SECOND } from '../time';
import { examineModem, type Finding, MODEM_PRESETS } from '.';

/** A pty has no DTR line and no speed, so these are played on top of it. */
function wired(options: { dtr?: (high: boolean) => void; speed?: number }) {
  return async (address: string, linkOptions: LinkOptions): Promise<Link> => {
    const link = await openLink(address, linkOptions);
    if (options.dtr) link.setDtr = async (high) => (options.dtr!(high), true);
    if (options.speed && options.speed !== linkOptions.baudRate) link.write = async () => undefined;
    return link;
  };
}

describe('starting', () => {
  it('reports who it is and how it is', async () => {
    const bench = await ModemBench.ready({ settings: { smsc: '+447700900555' } });
    expect(bench.modem.status).toMatchObject({
      cause: null,
      identity: { model: 'Simulated GSM modem', imei: expect.stringMatching(/^\d{15}$/) },
      ownNumber: OWN_NUMBER,
      operator: 'Simulated network',
      registration: 'home',
      signal: { percent: 70, dbm: -69 },
      storage: { name: 'SM', used: 0, total: 30 },
      smsMode: 'pdu',
    });
    expect(bench.device.serviceCentre).toBe('+447700900555');
    expect(bench.device.value('+CNMI', 1)).toBe(1);
    await bench.modem.stop();
    expect(bench.states).toEqual(['connecting', 'ready', 'stopped']);
  });

  it.each(MODEM_PRESETS)('is usable after the preset for the $name', async ({ settings }) => {
    const model = settings.kind;
    const bench = await ModemBench.ready({
      device: { model, pin: '4711', quotedPinOnly: settings.quotePin },
      settings: { ...settings, pin: '4711' },
    });
    const { device } = bench;
    expect([device.value('S0'), device.value('Q'), device.value('+IPR'), device.profileWrites]).toEqual([0, 0, 0, 0]);
    expect(bench.modem.status.lastError).toBeNull();
    if (model === 'gsm') await bench.works();
    else await expect(bench.send('x')).rejects.toMatchObject({ outcome: 'not-sent', retry: 'other-modem' });
  });

  it('recovers from a stored profile that answers calls and gives no results', async () => {
    const bench = await ModemBench.create({ settings: { initStrings: ['ATZ~AT+NONSENSE'] } });
    Object.assign(bench.device.settings.values, { Q: [1], V: [0], S0: [2] });
    bench.device.saveProfile();
    await bench.start();
    await bench.reaches('ready', SECOND);
    expect(bench.device.value('S0')).toBe(0);
    expect(bench.modem.status.lastError?.message).toContain('AT+NONSENSE');
    await bench.works();
  });

  it('drops DTR and waits out the power-on delay before the first command', async () => {
    const levels: boolean[] = [];
    const bench = await ModemBench.create({
      settings: { dtrReset: true, powerOnDelayMs: 10 * SECOND },
      open: wired({ dtr: (high) => levels.push(high) }),
    });
    const started = bench.clock.now();
    await bench.start();
    await bench.until(() => bench.device.commands.length > 0, SECOND);
    expect(levels).toEqual([false, true]);
    expect(bench.clock.since(started)).toBeGreaterThan(10.9 * SECOND);
  });

  it('finds a modem that a stored +IPR has left at another speed', async () => {
    const bench = await ModemBench.create({
      settings: { baudRate: 115200 },
      open: wired({ speed: 9600 }),
      patienceMs: 100,
    });
    await bench.start();
    await bench.reaches('ready', 2 * SECOND);
    expect(bench.modem.status.baudRate).toBe(9600);
  });

  it.each([{ pin: '12"34' }, { smsc: '1;+CFUN=0' }, { initStrings: ['ATD112;'] }, { address: 'ttyUSB0' }])(
    'refuses the setting %j without touching the modem',
    async (settings) => {
      const bench = await ModemBench.create({ settings });
      await bench.start();
      expect(bench.modem.status).toMatchObject({ state: 'down', cause: { code: 'bad-setting' } });
      expect(bench.device.commands).toEqual([]);
    },
  );

  it('falls back when +CNMI and +CPMS values are refused', async () => {
    const bench = await ModemBench.ready({ faults: [faults.pickySettings()] });
    expect(bench.commands(/CNMI=\d/)).toEqual(['AT+CNMI=1,1,0,2']);
    await bench.works();
  });

  it('asks again for settings that were refused while the SIM was starting', async () => {
    const bench = await ModemBench.create();
    const mend = bench.device.play(faults.answers(/^\+(CNMI|CPMS)/, '+CMS ERROR: 302'));
    bench.device.play(faults.storesInMe());
    await bench.start();
    await bench.reaches('ready');
    mend();
    await bench.until(() => bench.modem.status.storage, 10 * SECOND);
    await bench.works();
  });

  it('waits for a modem that takes long to read its SIM', async () => {
    const bench = await ModemBench.create();
    bench.device.play({
      command: async ({ name }, next, modem) => (name === '+CNUM' && (await modem.pause(12 * SECOND)), next()),
    });
    await bench.start();
    await bench.reaches('ready', 4 * SECOND);
    expect(bench.states).toEqual(['connecting', 'ready']);
  });

  it('polls a modem that accepts neither +CNMI nor +CPMS', async () => {
    await (await ModemBench.ready({ faults: [faults.answers(/^\+(CNMI|CPMS)/, 'ERROR')] })).works(SECOND);
  });
});

describe('the SIM', () => {
  const device = { pin: '4711' };

  it('takes +CPIN: READY with no OK, COMMAND NOT SUPPORT and errors in words', async () => {
    const bench = await ModemBench.ready({
      device,
      settings: device,
      faults: [
        faults.pinWithoutOk(),
        faults.simBusy({ times: 1 }),
        faults.commandNotSupport({ command: /^\+(CNUM|CSMS|COPS)/ }),
        faults.errorsAsWords(),
      ],
    });
    await bench.works();
    bench.device.play(faults.refusesNumber({ code: 330 }));
    await expect(bench.send('x')).rejects.toMatchObject({ gsmError: { code: 330 } });
  });

  it.each([14, 314, 515])('waits while the SIM is busy (%i)', async (code) => {
    const bench = await ModemBench.create({ device, settings: device, faults: [faults.simBusy({ code })] });
    await bench.start();
    await bench.reaches('ready', SECOND);
    expect(bench.states).toEqual(['connecting', 'ready']);
    await bench.works();
  });

  it('tries a wrong PIN once, also across reboots and restarts', async () => {
    const bench = await ModemBench.create({ device, settings: { pin: '1111' } });
    for (let restart = 0; restart < 2; restart++) {
      await bench.start();
      await bench.reaches('locked');
      bench.device.reboot();
      await bench.checks(3);
    }
    expect(bench.device.sim.pinAttempts).toBe(1);
    expect(bench.modem.status.cause?.code).toBe('pin-refused');
  });

  it('sends no PIN until the attempt is on record', async () => {
    const bench = await ModemBench.create({ device, settings: device });
    const { claimPin } = bench;
    bench.claimPin = () => Promise.reject(new Error('the database is down'));
    await bench.start();
    await bench.reaches('locked');
    expect(bench.device.sim.pinAttempts).toBe(0);
    bench.claimPin = claimPin;
    await bench.reaches('ready', 10 * SECOND);
    expect(bench.pinOnRecord).toBe(false);
  });

  it('unblocks with the PUK only on request, and keeps the new PIN for the next reboot', async () => {
    const bench = await ModemBench.create({ device, settings: { pin: '1111' }, faults: [faults.lastPinTry()] });
    await bench.start();
    await bench.reaches('locked');
    expect(bench.modem.status.cause?.code).toBe('puk-needed');
    await expect(bench.modem.unblock('87654321', '2222')).rejects.toMatchObject({ code: 16 });
    expect(bench.device.sim.pukTriesLeft).toBe(9);
    await bench.modem.unblock('12345678', '2222');
    expect(bench.modem.status.state).toBe('ready');
    bench.device.reboot();
    await bench.works(SECOND);
    expect(JSON.stringify([bench.modem.trace().map(({ text }) => text), bench.modem.status.lastError])).not.toMatch(
      /87654321|12345678|2222/,
    );
  });

  it('notices a SIM being taken out and put back', async () => {
    const bench = await ModemBench.ready();
    bench.device.sim.inserted = false;
    await bench.until(() => bench.modem.status.cause?.code === 'no-sim', 5 * SECOND);
    bench.device.sim.inserted = true;
    await bench.reaches('ready', 5 * SECOND);
    await bench.works();
  });
});

describe('recovery', () => {
  it('does not mistake a late reply for the reply to another command', async () => {
    const bench = await ModemBench.ready();
    bench.device.play(faults.lateReply({ ms: 7 * SECOND }));
    await bench.until(() => bench.modem.status.counters.timeouts > 0, SECOND);
    expect(await bench.hurry(bench.send('first'))).toBe(1);
    await bench.works();
  });

  it.each([false, true])('notices a reboot within 30 s (silent: %s)', async (silently) => {
    const bench = await ModemBench.ready({ device: { pin: '4711' }, settings: { pin: '4711' } });
    await bench.works();
    bench.device.reboot({ silently });
    const rebooted = bench.clock.now();
    await bench.receives(['1234'], SECOND);
    expect(bench.clock.since(rebooted)).toBeLessThan(30 * SECOND);
    expect(bench.modem.status.counters.reboots).toBe(1);
  });

  it('initialises a rebooted modem again before it sends', async () => {
    const bench = await ModemBench.ready();
    await bench.works();
    await bench.clock.advance(2 * SECOND);
    bench.device.reboot({ silently: true });
    expect(await bench.send('after')).toBe(2);
  });

  it('does not send a PDU as text when the reboot comes between two sends', async () => {
    const bench = await ModemBench.ready();
    await bench.works();
    bench.device.reboot({ silently: true });
    await bench.send('after').catch((error) => {
      expect(error).toMatchObject({ outcome: 'not-sent', retry: 'later' });
      return bench.until(() => bench.modem.status.counters.reboots === 1).then(() => bench.send('after'));
    });
    expect(bench.network.submitted.map(({ text }) => text)).toEqual(['PUMP ON', 'after']);
  });

  it.each(['pty', 'tcp'] as const)('reopens a %s that vanished and came back', async (over) => {
    const bench = await ModemBench.ready({ over });
    await bench.host.unplug();
    await bench.until(() => ['missing', 'unreachable'].includes(bench.modem.status.cause?.code ?? ''), SECOND);
    await bench.host.plugIn();
    await bench.reaches('ready', SECOND);
    await bench.works();
    expect(bench.modem.status.counters.reconnections).toBe(1);
  });

  it('recovers a hanging modem with ESC', async () => {
    const bench = await ModemBench.ready();
    bench.device.play(faults.hangs({ until: 'escape' }));
    await bench.works(10 * SECOND);
    expect(bench.commands(/CFUN=/)).toEqual([]);
  });

  it('tries DTR and then +CFUN when ESC does not recover a hanging modem', async () => {
    const steps: string[] = [];
    const bench = await ModemBench.ready({
      open: wired({ dtr: (high) => steps.push(`DTR ${high}`) }),
      patienceMs: 200,
    });
    bench.device.on('rebooted', () => steps.push('restart'));
    bench.device.play(faults.hangs({ until: 'reset' }));
    await bench.reaches('down', 10 * SECOND);
    expect(bench.modem.status.cause?.code).toBe('no-answer');
    await bench.reaches('ready', 2 * SECOND);
    expect(steps.slice(0, 3)).toEqual(['DTR false', 'DTR true', 'restart']);
    await bench.works();
  });

  it('says that another program holds the port, and what to do about it', async () => {
    const bench = await ModemBench.create();
    await bench.host.hold();
    await bench.start();
    await bench.reaches('down');
    expect(bench.modem.status.cause).toMatchObject({ code: 'held', remedy: expect.stringContaining('ModemManager') });
    await bench.host.release();
    await bench.reaches('ready', SECOND);
  });

  it('is offline while off the network, and restarts the modem if that lasts', async () => {
    const bench = await ModemBench.ready();
    const mend = bench.device.play(faults.offNetwork({ status: 3 }));
    await bench.reaches('offline', 10 * SECOND);
    expect(bench.modem.status).toMatchObject({ registration: 'denied', cause: { code: 'not-registered' } });
    expect(bench.commands(/CFUN=/)).toEqual([]);
    await bench.until(() => bench.commands(/CFUN=1,1/).length > 0, 5 * MINUTE);
    mend();
    await bench.reaches('ready', 10 * SECOND);
  });

  it('is ready when only +CEREG says registered', async () => {
    await (await ModemBench.ready({ device: { model: 'lte' }, faults: [faults.lteOnly()] })).works();
  });
});

describe('examineModem', () => {
  async function examine(bench: ModemBench, options = {}, address = bench.host.address) {
    const findings = [];
    for await (const finding of examineModem(address, { clock: bench.clock, ...options })) findings.push(finding);
    return findings;
  }
  const verdicts = (findings: Finding[]) => findings.map(({ step, verdict }) => `${step} ${verdict}`).join(', ');

  it('finds the speed and goes through every step without changing anything', async () => {
    const bench = await ModemBench.create({ device: { capacity: 1 } });
    bench.site.send(OWN_NUMBER, 'waiting');
    const before = structuredClone([bench.device.settings, bench.device.storage.messages]);
    const findings = await examine(bench, { baudRate: 115200, open: wired({ speed: 9600 }) });
    expect(verdicts(findings)).toBe('port warning, modem ok, sim ok, network ok, signal ok, storage warning, smsc ok');
    expect(findings[0]?.remedy).toContain('9600');
    expect([bench.device.settings, bench.device.storage.messages]).toEqual(before);
  });

  it('stops at a locked SIM without trying a PIN', async () => {
    const bench = await ModemBench.create({ device: { pin: '4711' }, over: 'tcp' });
    expect(verdicts(await examine(bench))).toBe('port ok, modem ok, sim warning');
    expect(bench.device.sim.pinAttempts).toBe(0);
  });

  it('gives the remedy for a missing port and for no network', async () => {
    const bench = await ModemBench.create({ faults: [faults.offNetwork()] });
    expect(await examine(bench, {}, `${bench.host.address}-gone`)).toMatchObject([
      { step: 'port', verdict: 'failed', remedy: expect.stringContaining('cable') },
    ]);
    expect(await examine(bench)).toContainEqual(expect.objectContaining({ step: 'network', verdict: 'failed' }));
  });
});
