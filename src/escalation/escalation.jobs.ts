import type { Lane } from '../platform/jobs/job';

/** Escalation has a lane of its own, so that other work cannot delay a notice. */
export const ESCALATION_LANE: Lane = { name: 'escalation' };
