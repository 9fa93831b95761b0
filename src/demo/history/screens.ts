import { DAY, HOUR, MINUTE, SECOND } from '../../../libs/time';
import { GROUPS, type Scenario } from '../site-list';
import type { DemoSite } from '../fleet';

export type PastScreen = DemoSite['plant']['history'][number];

/** How long ago the faults began that are still open. */
const OPEN_FAULTS: Partial<Record<Scenario, number>> = {
  acknowledged: 50 * MINUTE,
  shelved: 3 * HOUR,
  'out-of-service': 90 * MINUTE,
};

const SILENT_FOR = 9 * HOUR;
/** The simulated plant's random faults are left out for these last hours, so that only the planned ones are open. */
const CALM = 12 * HOUR;
const POWER_CUT_AGO = 2 * DAY + 5 * HOUR;

export const hasOpenFault = ({ scenario }: DemoSite): boolean => scenario !== undefined && scenario in OPEN_FAULTS;

/** What a site has sent in the past week, oldest first: the history of its simulated plant, and the faults of its scenario. */
export function screensOf(demoSite: DemoSite, now: number): PastScreen[] {
  const { site, plant, scenario } = demoSite;
  const faultRows = plant.kind.screens.find(({ name }) => name === 'fault')?.example ?? [];
  const usual = plant.history.filter(({ fault }) => !fault);
  let screens = plant.history.filter(({ at, fault }) => !fault || at.getTime() < now - CALM);
  const addFault = (ago: number, lasting = Infinity): void => {
    const [from, to] = [now - ago, now - ago + lasting];
    const before = screens.filter(({ at }) => at.getTime() < from);
    const after = screens.filter(({ at }) => at.getTime() > to);
    const repaired = usual.findLast(({ at }) => at.getTime() <= to);
    const ending = repaired && to < now ? [{ ...repaired, at: new Date(to) }] : [];
    screens = [...before, { at: new Date(from), rows: faultRows, fault: true }, ...ending, ...after];
  };
  // A power cut across town, so that the alarm report has a flood.
  if (site.group !== GROUPS.parks) addFault(POWER_CUT_AGO - site.id * 11 * SECOND, 35 * MINUTE);
  if (scenario === 'returned') addFault(25 * MINUTE, 12 * MINUTE);
  const openSince = scenario && OPEN_FAULTS[scenario];
  if (openSince) addFault(openSince);
  return scenario === 'silent' ? screens.filter(({ at }) => at.getTime() < now - SILENT_FOR) : screens;
}
