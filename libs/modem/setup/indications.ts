import type { AtCommands } from '../commands';
import type { Workarounds } from './workarounds';

/**
 * Has the modem announce messages and delivery reports (`+CNMI`, TS 27.005 §3.4.1), and resolves to whether it took
 * that. `mt` is never 2 or 3: those route messages past the modem's storage.
 */
export async function chooseIndications(at: AtCommands, workarounds: Workarounds): Promise<boolean> {
  const [modeRange, , , reportRange] = (await at.ask('AT+CNMI=?')).fields('+CNMI');
  const modes = allowed([2, 1, 3], modeRange);
  modes.push(...modes.splice(0, workarounds.modesGivenUp % modes.length));
  // Values that the modem does not list are tried too, before announcements of messages or reports are given up.
  const ways = workarounds.reportStoreWorks ? [2, 1] : [1, 2];
  const reports = [...new Set([...allowed(ways, reportRange), ...ways, 0])];
  const choicesWith = (mt: number): string[] => reports.flatMap((ds) => modes.map((mode) => `${mode},${mt},0,${ds}`));
  // Some modems write the setting to their flash, so it is not repeated without a reason.
  const present = workarounds.announcements === 'keep' ? (await at.ask('AT+CNMI?')).fields('+CNMI') : [];
  for (const choice of [...choicesWith(1), '2,1', '1,1', ...choicesWith(0), '0,0']) {
    if (choice === present.slice(0, 4).join() || (await at.ask(`AT+CNMI=${choice}`)).ok) return true;
  }
  at.channel.trace.note('The modem announces no messages, so they are found by polling');
  return false;
}

/** Those of the wanted values that a range such as `0-2,5` holds; all of them if the modem gave none. */
function allowed(wanted: number[], range: string | undefined): number[] {
  if (!range) return wanted;
  const spans = range.split(',').map((span) => span.split('-').map(Number));
  return wanted.filter((value) => spans.some(([low = NaN, high = low]) => value >= low && value <= high));
}
