import { sql } from '../platform/database/sql';
import { sweepById } from '../platform/database/sweep.queries';

export const sweepAutomationRuns = sweepById('automation_runs', (before) => sql`at < ${before}`);
