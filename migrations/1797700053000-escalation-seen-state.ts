import { SqlMigration } from './sql-migration';

/** An escalation notes the last change of its alarm that it has handled. The existing ones have handled all. */
export class EscalationSeenState1797700053000 extends SqlMigration {
  protected readonly sql = `
    ALTER TABLE escalations ADD seen_round integer, ADD seen_state text;
    UPDATE escalations SET seen_round = round, seen_state = state FROM alarms WHERE id = alarm_id;
    ALTER TABLE escalations ALTER seen_round SET NOT NULL, ALTER seen_state SET NOT NULL;
  `;
}
