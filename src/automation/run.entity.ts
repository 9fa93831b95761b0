import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

/** `started` means only that a command was queued. `refused` means that the site cannot take the command. */
export const RUN_OUTCOMES = ['started', 'skipped', 'refused'] as const;

/** One time that a schedule or a rule was due at one site. */
@Entity('automation_runs')
export class AutomationRun {
  @PrimaryGeneratedColumn() id!: number;
  /** The name that the schedule or rule had then. */
  @Column('text') name!: string;
  @Column('integer', { nullable: true }) scheduleId!: number | null;
  @Column('integer', { nullable: true }) ruleId!: number | null;
  @Column('integer') siteId!: number;
  @Column('integer', { nullable: true }) alarmId!: number | null;
  /** A schedule's time on the site's wall clock. Each runs only once, even if a clock or a time zone is changed. */
  @Column('text', { nullable: true }) slot!: string | null;
  @Column('timestamptz') dueAt!: Date;
  @Column('timestamptz') at!: Date;
  @Column('text') outcome!: (typeof RUN_OUTCOMES)[number];
  @Column('text', { nullable: true }) reason!: string | null;
  @Column('integer', { nullable: true }) commandId!: number | null;
}
