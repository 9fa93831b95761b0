import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { OutgoingEventType } from '../outgoing-events';

export const DELIVERY_STATES = ['pending', 'delivered', 'failed'] as const;

@Entity('webhooks')
export class Webhook {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name!: string;
  @Column('boolean') enabled!: boolean;
  @Column('text', { array: true }) events!: OutgoingEventType[];
  /** Encrypted, because its path or query may be a secret. */
  @Column('text') sealedUrl!: string;
  @Column('text') sealedSecret!: string;
  @Column('timestamptz', { nullable: true }) failingSince!: Date | null;
  /** The receiver has asked, with Retry-After, for no requests between these two times. */
  @Column('timestamptz', { nullable: true }) pausedAt!: Date | null;
  @Column('timestamptz', { nullable: true }) pausedUntil!: Date | null;
}

@Entity('webhook_deliveries')
export class WebhookDelivery {
  @PrimaryGeneratedColumn() id!: number;
  /** The id that the receiver sees. It is random, because row ids are used again after a restore. */
  @Column('uuid') deliveryId!: string;
  @Column('integer') webhookId!: number;
  @Column('text') event!: string;
  @Column('text') body!: string;
  /** Set for an escalation step, whose results go on the alarm's timeline. */
  @Column('integer', { nullable: true }) alarmId!: number | null;
  /** The lowest rank is sent first. */
  @Column('integer') rank!: number;
  @Column('text') state!: (typeof DELIVERY_STATES)[number];
  @Column('integer') attempts!: number;
  @Column('integer', { nullable: true }) status!: number | null;
  @Column('text', { nullable: true }) problem!: string | null;
  @Column('timestamptz') createdAt!: Date;
  @Column('timestamptz') expiresAt!: Date;
  @Column('timestamptz', { nullable: true }) attemptedAt!: Date | null;
  @Column('timestamptz', { nullable: true }) nextAttemptAt!: Date | null;
}
