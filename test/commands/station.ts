import type { Alpha2Settings } from '../../libs/simulator';
import { pumpStation } from '../../src/devices/alpha2/examples/pump-station';
import { type Api, eventually, type World } from '../world';

export const PUMP_ON = { command: 'Pump', value: true };
export const PUMP_OFF = { command: 'Pump', value: false };

export const PROFILE = { ...pumpStation, alarms: pumpStation.alarms?.filter(({ type }) => type !== 'silence') };

export const BLOCKS = {
  bits: [{ name: 'pump', on: 'PUMP ON', off: 'PUMP OFF' }],
  words: [{ name: 'delay', text: 'DELAY', min: 0, max: 120 }],
  calls: [{ name: 'gate', rings: 2 }],
};

/** A controller that carries commands out and says nothing, so that the test can play its replies. */
export const MUTE = { bits: [{ ...BLOCKS.bits[0]!, acknowledge: false }] };

export function expectState(api: Api, id: number, state: string) {
  return eventually(async () => {
    const command = await api.get(`/commands/${id}`);
    expect(command).toMatchObject({ state });
    return command;
  });
}

/** A pump station with the password 0815. */
export async function addStation(world: World, fields: object = {}, settings: Alpha2Settings = {}) {
  const [profile = await world.api.post('/profiles', PROFILE)] = await world.api.items('/profiles');
  const site = await world.addSite(
    { profileId: profile.id, smrPassword: '0815', ...fields },
    { ...BLOCKS, ...settings },
  );
  const send = async (...steps: unknown[]) =>
    (await world.api.post('/commands', { siteId: site.id, steps })).id as number;
  return {
    ...site,
    profileId: profile.id as number,
    send,
    /** Sends, and waits until the network has delivered it. */
    deliver: async (...steps: unknown[]) =>
      (await expectState(world.api, await send(...steps), 'delivered')).id as number,
    configure: (changes: object) => world.api.patch(`/sites/${site.id}/command-settings`, changes),
  };
}

export const textsSent = (world: World) => world.takeSms().map(({ text }) => text);
