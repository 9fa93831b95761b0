import { Column, Entity, PrimaryColumn } from 'typeorm';

/** How far an alarm has got in its policy, and what people have been told. By minutes, so that the policy may be edited. */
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
  /** Counts the times that people were told. A way that fails is taken over once in each. */
  @Column('integer') wave!: number;
  /** When its job runs. Any other job for the alarm is a leftover. */
  @Column('timestamptz', { nullable: true }) wakeAt!: Date | null;
}
