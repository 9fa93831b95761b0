import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { AutomationAction } from '../automation.schema';

@Entity('rules')
export class AutomationRule {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name!: string;
  @Column('boolean') enabled!: boolean;
  /** Whose alarms it watches: one site's, or a group's. */
  @Column('integer', { nullable: true }) siteId!: number | null;
  @Column('text', { nullable: true }) group!: string | null;
  @Column('text') alarmName!: string;
  @Column('text') when!: 'raised' | 'cleared';
  /** Null for the site that has the alarm. */
  @Column('integer', { nullable: true }) targetSiteId!: number | null;
  @Column('jsonb') action!: AutomationAction;
  @Column('integer') coolDownMinutes!: number;
  @Column('text') afterCoolDown!: 'wait' | 'recheck';
  @Column('integer') mostRunsPerHour!: number;
  @Column('integer') maxAgeMinutes!: number;
}
