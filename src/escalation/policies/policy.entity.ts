import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { Priority } from '../../platform/priority';
import type { EscalationStep } from './policies.schema';

@Entity('escalation_policies')
export class Policy {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name!: string;
  /** Exactly one policy is the default. It applies to the alarms that no other policy fits. */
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
  /** How long after the last notice people are reminded of an alarm that is still present. Null for never. */
  @Column('jsonb') reminderMinutes!: Record<Priority, number | null>;
}
