import { ReadySite, SITE_KINDS } from '../../libs/simulator';
import { DAY, HOUR } from '../../libs/time';
import type { Application } from '../application';
import { exampleProfiles } from '../profiles/examples';
import { type Profile, ProfilesService } from '../profiles/profiles.service';
import type { Site } from '../sites/site.entity';
import { SitesService } from '../sites/sites.service';
import { DEMO_SITES, type Plant, type Scenario } from './site-list';
import { demoNumber, type DemoSimulation } from './simulation';

export const HISTORY = 7 * DAY;

const SMR_PASSWORD = '0815';

/** A site as the server knows it, with the simulated plant behind its number. */
export interface DemoSite {
  site: Site;
  profile: Profile;
  plant: ReadySite;
  scenario?: Scenario;
}

export async function addFleet(server: Application, simulation: DemoSimulation): Promise<DemoSite[]> {
  const profiles = new Map<Plant, Profile>();
  const fleet: DemoSite[] = [];
  for (const [index, { name, group, plant: kind, scenario }] of DEMO_SITES.entries()) {
    const profile = profiles.get(kind) ?? (await server.get(ProfilesService).create(exampleProfiles()[kind]));
    profiles.set(kind, profile);
    const phone = demoNumber(101 + index);
    const site = await server
      .get(SitesService)
      .create({ name, group, phone, kind: 'alpha2', profileId: profile.id, smrPassword: SMR_PASSWORD });
    const plant = new ReadySite(simulation.network, {
      kind: SITE_KINDS[kind],
      number: phone,
      dispatcher: simulation.modem.number,
      password: scenario === 'password-changed' ? '4711' : SMR_PASSWORD,
      historyMs: HISTORY,
      failEveryMs: scenario === 'troublesome' ? 14 * HOUR : 4 * DAY,
    });
    fleet.push({ site, profile, scenario, plant: simulation.keep(plant) });
  }
  return fleet;
}

export function withScenario(fleet: DemoSite[], scenario: Scenario): DemoSite {
  const found = fleet.find((each) => each.scenario === scenario);
  if (!found) throw new Error(`No site of the demo has the scenario ${scenario}`);
  return found;
}
