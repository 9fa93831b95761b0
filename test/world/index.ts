import { World, type WorldOptions } from './world';

export { Api, type Json, TOKEN } from './api';
export { eventually } from './eventually';
export type { Item, Reply, Schemas, Wanted } from './replies';
export { DISPATCHER, OUR_NUMBER, World, type WorldOptions } from './world';

const open: World[] = [];

afterEach(async () => {
  for (const world of open.splice(0)) await world.close();
});

/** A world that is closed, and checked for surprises, when the test ends. */
export async function newWorld(options: WorldOptions = {}) {
  const world = new World(options.now);
  open.push(world);
  await world.open(options);
  return world;
}
