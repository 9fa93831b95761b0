import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { AutomationAction } from '../automation.schema';

@Entity('schedules')
export class Schedule {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name!: string;
  @Column('boolean') enabled!: boolean;
  @Column('integer', { nullable: true }) siteId!: number | null;
  @Column('text', { nullable: true }) group!: string | null;
  @Column('text', { nullable: true }) cron!: string | null;
  @Column('text', { nullable: true }) once!: string | null;
  @Column('jsonb') action!: AutomationAction;
  @Column('text') missed!: 'skip' | 'make-up';
  @Column('integer') makeUpMinutes!: number;
  /** All runs up to this time have been queued. It is never moved back. */
  @Column('timestamptz') doneUntil!: Date;
  /** The earliest of its sites' next times. A job waits for it. */
  @Column('timestamptz', { nullable: true }) nextRunAt!: Date | null;
  /** The installation's time zone when `nextRunAt` was worked out. */
  @Column('text', { nullable: true }) plannedZone!: string | null;
}
