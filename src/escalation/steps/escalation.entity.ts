import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { AlarmState } from '../../alarms/alarm.entity';

/**
 * How far an alarm has got in its policy, and what people have been told. Its place is kept in minutes and not as the
 * number of a step, so that the policy can be edited meanwhile.
 */
@Entity('escalations')
export class Escalation {
  @PrimaryColumn('integer') alarmId!: number;
  /** 0, and then the number of the repeat. */
  @Column('integer') pass!: number;
  /** The steps up to this minute have been run in this pass; -1 before the first. */
  @Column('integer') doneMinute!: number;
  /** The steps up to this minute are run at `dueAt`. */
  @Column('integer') dueMinute!: number;
  /** Null when no step is left, or somebody has acknowledged. */
  @Column('timestamptz', { nullable: true }) dueAt!: Date | null;
  /** When the wait for `dueAt` began. */
  @Column('timestamptz') plannedAt!: Date;
  /** The last notice, or the acknowledgement. Hold-offs and reminders count from it. */
  @Column('timestamptz', { nullable: true }) toldAt!: Date | null;
  /** Whether the last thing that people heard is that it has cleared. */
  @Column('boolean') toldCleared!: boolean;
  /** The last new occurrence. */
  @Column('timestamptz', { nullable: true }) reportedAt!: Date | null;
  /** What waits for the end of the hold-off. */
  @Column('text', { nullable: true }) held!: 'occurrence' | 'cleared' | null;
  /** How often in a row it has come back after clearing. */
  @Column('integer') comebacks!: number;
  /** How often in a row the hold-off has doubled. */
  @Column('integer') retold!: number;
  /** Counts the times that people were told. Each of these waves has at most one failover for a contact. */
  @Column('integer') wave!: number;
  /** When its next job runs. Any other job for the alarm finds nothing to do. */
  @Column('timestamptz', { nullable: true }) wakeAt!: Date | null;
  /** The alarm's round and state after the last change that has been handled. The alarm itself may be further on. */
  @Column('integer') seenRound!: number;
  @Column('text') seenState!: AlarmState;
}
