import fc from 'fast-check';
import { encode } from 'iconv-lite';
import { initStringProblem, safeStages, splitStages } from './init-string';
import { ModemIniError, parseModemIni } from './modem-ini';

const show = (stages: { command?: string; pauseMs?: number }[]) =>
  stages.map((stage) => stage.command ?? stage.pauseMs);

describe('init strings', () => {
  it.each([
    ['ATE0S0=2&S0;AT+IPR=9600;AT+CMEE=1;&W', ['ATE0S0=2&S0', 'AT+IPR=9600', 'AT+CMEE=1;&W']],
    ['~ATZ~~E0', [200, 'ATZ', 200, 200, 'ATE0']],
    ['at+CGATT=0;at+COPS=1,0,"AT&T~"', ['at+CGATT=0', 'at+COPS=1,0,"AT&T~"']],
    ['', []],
  ])('sends %j in stages', (text, stages) => expect(show(splitStages(text))).toEqual(stages));

  it.each([
    ['AT+IPR=9600;+IFC=0,0;+CMEE=1;E0S0=2&W', ['AT+IFC=0,0;+CMEE=1;E0S0=0']],
    ['ATE0S0=2&S0;+IFC=0,0;+CMEE=1;+IPR=9600&W', ['ATE0S0=0&S0;+IFC=0,0;+CMEE=1']],
    ['ATE0Q1V0&S0S0=2S15=8\\Q3&W0', ['ATE0Q0V1&S0S0=0S15=8\\Q3']],
    ['ATS0 = 2 Q 1 & W;AT+IPR = 9600', ['ATS0=0Q0']],
    ['AT+CSCS="Q1 &W";AT&W', ['AT+CSCS="Q1 &W"']],
  ])('defuses %j', (text, stages) => expect(show(safeStages(text))).toEqual(stages));

  it.each([
    [`AT${'E0'.repeat(32)}`, '64 characters'],
    ['ATE0\rATA', 'ASCII'],
    ['E0', 'starts with AT'],
    ['AT+CPIN=1234', 'PIN'],
    ['ATE0;+CMGD=1,4', 'delete'],
    ['ATE0D112;', 'dial'],
    ['AT+CNMI=2,2', 'storage'],
  ])('refuses %j', (text, problem) => expect(initStringProblem(text)).toContain(problem));

  it('never lets a harmful command through', () => {
    const piece = fc.constantFrom('AT', ';', '~', ' ', 'E0', 'Q1', 'V0', 'S0=2', '&W', '&S0', '+IPR=9600', '+CMEE=1;');
    fc.assert(
      fc.property(fc.array(piece), (pieces) => {
        expect(show(safeStages(`AT${pieces.join('')}`)).join()).not.toMatch(/Q1|V0|S0=2|&W|IPR/);
      }),
    );
  });
});

describe('parseModemIni', () => {
  const file = (name: string) =>
    `; Modems\r\n;1="Example","AT&F"\r\n[Modem]\r\n1="New",""\r\n2="${name}", "ATE0;+CSCS="GSM";&W"\r\n[Other]\r\n3="x","AT"\r\n`;
  const modems = (name: string) => [{ name, initString: 'ATE0;+CSCS="GSM";&W' }];

  it.each([
    ['utf-8', false],
    ['utf-8', true],
    ['utf-16le', true],
    ['utf-16le', false],
    ['utf-16be', true],
  ])('reads %s (marked: %s)', (encoding, addBOM) => {
    const result = parseModemIni(encode(file('Модем Süd'), encoding, { addBOM }));
    expect(result).toMatchObject({ modems: modems('Модем Süd'), problems: [] });
  });

  it.each([
    ['windows-1250', 'Modem główny'],
    ['windows-1251', 'Модем'],
    ['shift_jis', 'モデム'],
  ])('reads the code page %s when it is named', (codePage, name) => {
    expect(parseModemIni(encode(file(name), codePage), { codePage })).toMatchObject({
      modems: modems(name),
      problems: [],
    });
  });

  it.each([
    ['windows-1252', 'Modem für die Pumpstation Süd'],
    ['windows-1251', 'Новый модем на насосной станции'],
  ])('guesses %s and says that it guessed', (encoding, name) => {
    expect(parseModemIni(encode(file(name), encoding))).toEqual({
      encoding,
      modems: modems(name),
      problems: [{ line: 5, message: expect.stringContaining('code page') }],
    });
  });

  it('names the line of each entry that it leaves out', () => {
    const result = parseModemIni(Buffer.from('[modem]\n1=Broken\n2="Dials","ATD1"\n3="Good","ATZ" ; ours'));
    expect(result.modems).toEqual([{ name: 'Good', initString: 'ATZ' }]);
    expect(result.problems.map(({ line }) => line)).toEqual([2, 3]);
  });

  it('refuses another kind of file, a huge one and an unknown code page', () => {
    expect(() => parseModemIni(Buffer.from('name,phone'))).toThrow('[Modem]');
    expect(() => parseModemIni(Buffer.alloc(300_000))).toThrow('256 KiB');
    expect(() => parseModemIni(Buffer.from(file('x')), { codePage: 'klingon' })).toThrow('code page');
  });

  it('gives a result or its own error for any bytes', () => {
    fc.assert(
      fc.property(fc.constantFrom('', '[Modem]\n1="'), fc.uint8Array({ maxLength: 200 }), (start, bytes) => {
        try {
          expect(parseModemIni(Buffer.concat([Buffer.from(start), bytes])).encoding).toBeTruthy();
        } catch (error) {
          expect(error).toBeInstanceOf(ModemIniError);
        }
      }),
    );
  });
});
