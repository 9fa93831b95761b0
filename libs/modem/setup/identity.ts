import { fieldsOf, prefixOf } from '../at/lines';
import type { AtCommands } from '../commands';
import type { ModemIdentity } from '../status';

const LONGEST_NAME = 80;
const LABEL = /^(manufacturer|model|revision|imei) *: */i;
/** Looks like a status line, such as `DST: 1`, or holds bytes that no name has. */
const NOT_A_NAME = /^[A-Z_ ]+: |[^ -~]/;
// 14 digits, then a check digit or two for the software version (TS 23.003 §6.2).
const IMEI = /^\d{14,17}\b/;

/** These replies have no prefix, so any line that the modem prints by itself could be mistaken for one. */
export async function readIdentity(at: AtCommands): Promise<ModemIdentity> {
  const manufacturer = await readLines(at, ['AT+CGMI', 'AT+GMI']);
  const model = await readLines(at, ['AT+CGMM', 'AT+GMM', 'ATI']);
  const revision = await readLines(at, ['AT+CGMR', 'AT+GMR']);
  const serial = await readLines(at, ['AT+CGSN']);
  const all = [manufacturer, model, revision, serial].flat();
  // A line that also comes with another question is not the answer to this one.
  const nameIn = (lines: string[]): string | null =>
    (lines.find((line) => all.indexOf(line) === all.lastIndexOf(line)) ?? lines[0])?.slice(0, LONGEST_NAME) ?? null;
  return {
    manufacturer: nameIn(manufacturer),
    model: nameIn(model),
    revision: nameIn(revision),
    imei: serial.map((line) => IMEI.exec(line)?.[0]).find(Boolean) ?? null,
  };
}

/** Where there are several lines it asks again, and keeps those that come both times. */
async function readLines(at: AtCommands, commands: string[]): Promise<string[]> {
  const ask = async (): Promise<string[]> =>
    ((await at.unlessIgnored(at.firstAccepted(commands)))?.lines ?? []).flatMap(possibleName);
  const lines = await ask();
  if (lines.length < 2) return lines;
  const again = await ask();
  return lines.filter((line) => again.includes(line));
}

function possibleName(line: string): string[] {
  const text = (prefixOf(line) ? fieldsOf(line).join(' ') : line).replace(LABEL, '');
  return text === '' || NOT_A_NAME.test(text) ? [] : [text];
}
