import type { Lane } from '../../platform/jobs/job';

/** For work that can fall due for a whole fleet at once, and must not delay the jobs of the main lane. */
export const FLEET_LANE: Lane = { name: 'fleet' };
