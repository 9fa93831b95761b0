import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { Priority } from '../../platform/priority';
import type { EscalationStep } from './policies.schema';

@Entity('escalation_policies')
export class Policy {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name!: string;
  /** Exactly one is. It takes the alarms that no other takes. */
  @Column('boolean') isDefault!: boolean;
  /** Empty for any. */
  @Column('text', { array: true }) groups!: string[];
  /** Empty for any. */
  @Column('text', { array: true }) priorities!: Priority[];
  /** The earliest first. */
  @Column('jsonb') steps!: EscalationStep[];
  @Column('integer') repeats!: number;
  @Column('integer') repeatAfterMinutes!: number;
  @Column('boolean') continuesWhenReturned!: boolean;
  /** From the last notice of an alarm that stands to its reminder; null for none. */
  @Column('jsonb') reminderMinutes!: Record<Priority, number | null>;
}
