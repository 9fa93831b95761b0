import { MINUTE } from '../../libs/time';
import { exampleProfiles } from '../../src/profiles/examples';
import type { World } from '../world';

export const { pumpStation } = exampleProfiles();

export const status = (level: number | string, pump = 'RUN') =>
  `PUMP 1${pump.padStart(6)}LEVEL${String(level).padStart(5)} mFLOW  41 l/sCOUNT    120`;
export const FAULT = 'PUMP 1 FAULTLEVEL  3.2 mMOTOR TRIP  CALL SERVICE';

/** A whole second, as a service centre's stamps are. */
export const minutesAgo = (world: World, minutes: number) =>
  new Date(Math.floor(world.clock.fromNow(-minutes * MINUTE).getTime() / 1000) * 1000);

/** A pump station with these rules. */
export async function addStation(world: World, alarms: object[] = [], name = pumpStation.name) {
  const { id: profileId } = await world.api.post('/profiles', { ...pumpStation, name, alarms });
  const site = await world.addSite({ profileId });
  const changeProfile = async (changes: object) => {
    await world.api.put(`/profiles/${profileId}`, { ...pumpStation, name, alarms, ...changes });
    await world.settle();
  };
  return { ...site, profileId: profileId as number, changeProfile };
}

/** A site's open alarms, by name. */
export async function statesOf(world: World, site: { id: number }) {
  const alarms = await world.api.items(`/alarms?open=true&siteId=${site.id}`);
  return Object.fromEntries(alarms.map(({ name, state }) => [name, state]));
}

export async function acknowledgeAll(world: World) {
  const ids = (await world.api.items('/alarms?open=true')).map(({ id }) => id);
  await world.api.post('/alarms/acknowledge', { ids });
}
