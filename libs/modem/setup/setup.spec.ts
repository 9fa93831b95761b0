import { ModemBench, OWN_NUMBER } from '../../../test/support/modem-bench';
import { type Fault, faults } from '../../simulator';
import { AtError } from '../../simulator/modem/reply';
import { SECOND } from '../../time';
import { examineModem } from '..';
import { familyOf } from '../presets/families';

const POLL = 10 * SECOND;

async function findingsOf(bench: ModemBench) {
  const findings = [];
  for await (const finding of examineModem(bench.host.address, { clock: bench.clock })) findings.push(finding);
  return findings;
}

describe('one failed check does not stop a modem that works', () => {
  it.each(['+CREG', '+CGREG', '+CEREG', '+C5GREG'])('is ready when only %s says registered', async (command) => {
    const bench = await ModemBench.ready({ faults: [faults.registeredOnlyBy({ command })] });
    const asked = bench.commands(/REG\?/).length;
    await bench.checks(2);
    expect(new Set(bench.commands(/REG\?/).slice(asked))).toEqual(new Set([`AT${command}?`]));
  });

  it.each([
    ['SIM PIN2', faults.wantsSecondPin()],
    ['SIM PUK2', faults.wantsSecondPin({ state: 'SIM PUK2' })],
    ['CME 17', faults.answers(/^\+CPIN\?/, '+CME ERROR: 17')],
    ['a bare ERROR', faults.answers(/^\+CPIN\?/, 'ERROR')],
  ])('works when +CPIN? gives %s, and sends no PIN', async (_, fault) => {
    const bench = await ModemBench.ready({ faults: [fault], settings: { pin: '4711' } });
    await bench.works();
    expect(bench.commands(/CPIN=/)).toEqual([]);
  });

  it.each([
    ['sim-locked', [faults.wantsSecondPin({ state: 'PH-NET PIN' })]],
    ['no-sim', [faults.answers(/^\+CPIN\?/, 'ERROR'), faults.offNetwork()]],
  ])('still reports %s when that is the real cause', async (code, played) => {
    const bench = await ModemBench.create({ faults: played });
    await bench.start();
    await bench.until(() => bench.modem.status.cause?.code === code);
    expect(bench.modem.isAvailable).toBe(false);
  });

  it.each([/^\+CREG/, /^\+CNUM/, /^\+CPMS/, /^\+CPIN/, /^\+CSCS/, /\+CNMI/])(
    'works when the modem never answers %s',
    async (command) => {
      const bench = await ModemBench.create({ faults: [faults.answers(command, null)] });
      await bench.start();
      await bench.reaches('ready', 20 * SECOND);
      expect(await bench.hurry(bench.send('PUMP ON'), POLL)).toBe(1);
      expect(bench.states).toEqual(['connecting', 'ready']);
    },
  );
});

it.each(['DST: 1', 'UNDER-VOLTAGE WARNNING', 'Battery is low', '1', 'ADD'])(
  'does not mistake the stray line %j for a name, a number or a PDU',
  async (line) => {
    const bench = await ModemBench.ready({ faults: [faults.strayLine({ line })] });
    expect(bench.modem.status.identity).toEqual({
      manufacturer: 'Sitewire',
      model: 'Simulated GSM modem',
      revision: '1.0',
      imei: expect.stringMatching(/^\d{15}$/),
    });
    await bench.works();
  },
);

describe('what an earlier owner left', () => {
  it.each([0, 4])('switches on a radio at level %i, also after a reboot', async (level) => {
    const bench = await ModemBench.ready({ faults: [faults.radioOff({ level })] });
    bench.device.reboot();
    await bench.works();
    expect(bench.commands(/CFUN=/)).toEqual(['AT+CFUN=1', 'AT+CFUN=1']);
  });

  it('switches on a radio that another program has switched off', async () => {
    const bench = await ModemBench.ready();
    bench.device.functionality = 4;
    await bench.works(POLL);
  });

  it('switches on a modem that hides its SIM at a level of the maker’s own', async () => {
    const hidesSim: Fault = {
      command({ name }, next, { functionality }) {
        if (name === '+CPIN' && functionality !== 1) throw new AtError('CME', 10);
        return next();
      },
    };
    const bench = await ModemBench.create({ faults: [faults.radioOff({ level: 7 }), hidesSim] });
    await bench.start();
    await bench.reaches('ready', POLL);
    expect(bench.commands(/CFUN=/)).toEqual(['AT+CFUN=1']);
  });

  it('leaves UCS-2 on a modem that then wants the name of a character set in UCS-2', async () => {
    const bench = await ModemBench.ready({ faults: [faults.answers(/^\+CSCS="[A-Z]/, 'ERROR')] });
    expect(bench.commands(/CSCS=/)).toContain('AT+CSCS="004900520041"');
  });

  it('names a radio that stays off, and does not keep writing the setting', async () => {
    const bench = await ModemBench.create({ faults: [faults.radioOff({ forGood: true })] });
    await bench.start();
    await bench.checks(5);
    expect(bench.modem.status).toMatchObject({ state: 'offline', cause: { code: 'radio-off' } });
    expect(bench.commands(/CFUN=/)).toHaveLength(1);
  });

  it.each([1, 2])('lets the modem choose its operator again after +COPS=%i', async (mode) => {
    await (await ModemBench.ready({ faults: [faults.operatorLeftOver({ mode })] })).works();
  });

  it('leaves alone what an init string sets', async () => {
    const bench = await ModemBench.create({
      faults: [faults.operatorLeftOver({ mode: 1 }), faults.simcomElsewhere()],
      settings: { initStrings: ['AT+COPS=1,2,"00101"', 'AT+CATR=3'] },
    });
    await bench.start();
    await bench.reaches('offline');
    expect(bench.commands(/COPS=|CATR=/)).toEqual(['AT+COPS=1,2,"00101"', 'AT+CATR=3']);
  });

  async function hearsCalls(bench: ModemBench) {
    bench.site.call(OWN_NUMBER);
    await bench.until(() => bench.calls.length > 0);
  }

  it.each([
    ['quectel-ec2x', () => faults.quectelElsewhere()],
    ['simcom-sim7600', () => faults.simcomElsewhere()],
    ['simcom-a76xx', () => faults.simcomElsewhere({ model: 'A7670E-FASE' })],
    ['huawei-stick', () => faults.huaweiElsewhere()],
  ])('the preset %s brings announcements to our port', async (id, fault) => {
    const bench = await ModemBench.ready({ faults: [fault()] });
    expect(bench.modem.status.preset?.id).toBe(id);
    await hearsCalls(bench);
  });

  it.each([
    ['Quectel', 2, () => faults.quectelElsewhere({ hasAll: false })],
    ['Huawei', 1, () => faults.huaweiElsewhere({ ourPort: '1' })],
  ])('finds our port on a %s that announces on one only', async (_, misses, fault) => {
    const bench = await ModemBench.ready({ faults: [fault()] });
    for (let miss = 0; miss < misses; miss++) {
      await bench.idle();
      await bench.receives([`polled ${miss}`], POLL);
    }
    await bench.idle();
    await hearsCalls(bench);
  });

  it('is named by the doctor, which changes nothing', async () => {
    const bench = await ModemBench.create({ faults: [faults.radioOff(), faults.quectelElsewhere()] });
    expect((await findingsOf(bench)).slice(2)).toMatchObject([
      { step: 'preset', verdict: 'warning', detail: expect.stringContaining('"urcport" is usbat') },
      { step: 'radio', verdict: 'warning' },
    ]);
    expect(bench.commands(/CFUN=|urcport",/)).toEqual([]);
  });
});

it('lets the doctor pass a second PIN and 5G, and warn of a store without slots', async () => {
  const played = [faults.wantsSecondPin(), faults.registeredOnlyBy(), faults.storeWithoutRoom()];
  const findings = await findingsOf(await ModemBench.create({ faults: played }));
  expect(findings.filter(({ verdict }) => verdict !== 'ok')).toMatchObject([
    { step: 'storage', detail: expect.stringContaining('no room') },
  ]);
});

it.each([
  ['Quectel', 'EG25', 'quectel-ec2x'],
  [null, 'EC21', 'quectel-ec2x'],
  ['SIMCOM INCORPORATED', 'SIMCOM_SIM7600G-H', 'simcom-sim7600'],
  ['INCORPORATED', 'A7670E-FASE', 'simcom-a76xx'],
  ['SIMCOM_Ltd', 'SIMCOM_SIM800L', 'simcom-sim800'],
  ['huawei', 'E3372', 'huawei-stick'],
  ['Cinterion', 'MC55i', 'siemens'],
  ['WAVECOM MODEM', 'MULTIBAND 900E 1800', undefined],
  [null, null, undefined],
])('chooses for %s %s the preset %s', (manufacturer, model, id) => {
  expect(familyOf({ manufacturer, model })?.id).toBe(id);
});
