import type { SITE_KINDS } from '../../libs/simulator';

export type Plant = keyof typeof SITE_KINDS;

/** What a site shows in the demo. Sites without a scenario fail now and then, and are repaired. */
export type Scenario =
  | 'fails-first'
  | 'standby'
  | 'troublesome'
  | 'silent'
  | 'new-screen'
  | 'password-changed'
  | 'acknowledged'
  | 'returned'
  | 'shelved'
  | 'out-of-service';

interface ListedSite {
  name: string;
  plant: Plant;
  group: string;
  scenario?: Scenario;
}

export const GROUPS = { north: 'Drainage north', south: 'Drainage south', heating: 'Heating', parks: 'Parks' };

const sitesOf = (plant: Plant, group: string, scenarios: Record<string, Scenario | undefined>): ListedSite[] =>
  Object.entries(scenarios).map(([name, scenario]) => ({ name, plant, group, scenario }));

export const DEMO_SITES: ListedSite[] = [
  ...sitesOf('pumpStation', GROUPS.north, {
    'Mill Lane': 'fails-first',
    'Mill Lane standby': 'standby',
    'Canal Basin': 'acknowledged',
    'Ferry Road': 'troublesome',
    'Gasworks Street': undefined,
    'North Quay': 'new-screen',
    'Railway Underpass': undefined,
  }),
  ...sitesOf('pumpStation', GROUPS.south, {
    'Brook Meadow': 'returned',
    'Harbour View': undefined,
    'Marsh Farm': 'silent',
    'Old Tannery': 'password-changed',
    'Water Lane': undefined,
    'Weir Cottages': 'out-of-service',
  }),
  ...sitesOf('boilerHouse', GROUPS.heating, {
    'Central Library': undefined,
    'Hill School': undefined,
    'Leisure Centre': 'shelved',
    'Orchard Flats': undefined,
    'Town Hall': undefined,
  }),
  ...sitesOf('irrigation', GROUPS.parks, {
    Allotments: undefined,
    'Cricket Ground': undefined,
    'Rose Garden': undefined,
    'Tree Nursery': undefined,
  }),
];
