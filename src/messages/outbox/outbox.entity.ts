import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';

/** Announced to wake the modems of all servers when the outbox has work. */
export const OUTBOX_SUBJECT = 'modems:outbox';

/** A message that waits to be sent. The row is deleted when the message is sent or given up. */
@Entity('outbox')
export class OutboxEntry {
  @PrimaryColumn('integer') messageId!: number;
  @Column('text') recipient!: string;
  @Column('text', { nullable: true }) text!: string | null;
  /** Instead of `text` when it holds a password. */
  @Column('text', { nullable: true }) sealedText!: string | null;
  @Column('integer') parts!: number;
  /** The lowest goes first. */
  @Column('integer') rank!: number;
  @Column('boolean') repeatable!: boolean;
  @Column('bigint', { array: true, nullable: true }) allowedModemIds!: number[] | null;
  @Column('timestamptz') expiresAt!: Date;
  /** How often it gets another hour when it has expired. */
  @Column('integer') extraHours!: number;
  @Column('integer') failures!: number;
  /** The modems that failed to send it wait until `restingUntil`. Any other modem may try at once. */
  @Column('bigint', { array: true }) restingModemIds!: number[];
  @Column('timestamptz', { nullable: true }) restingUntil!: Date | null;
  /** The modem that has claimed it. */
  @Column('integer', { nullable: true }) modemId!: number | null;
  /** New for each attempt, so that a server that was cut off cannot send the message or record a result later. */
  @Column('uuid', { nullable: true }) claim!: string | null;
  /** Committed just before a part goes to the modem. From then on it may have left. */
  @Column('boolean') released!: boolean;
}

/** One part of an SMS that was sent, or may have been. Kept for delivery reports and quotas. */
@Entity('sent_parts')
export class SentPart {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer') messageId!: number;
  @Column('integer') modemId!: number;
  @Column('integer') sequence!: number;
  @Column('integer') total!: number;
  /** More than 1 if a gateway took a long text in one piece. */
  @Column('integer') smsCount!: number;
  @Column('timestamptz') sentAt!: Date;
  /** Null until the modem has answered. */
  @Column('text', { nullable: true }) reference!: string | null;
  @Column('text', { nullable: true }) outcome!: 'delivered' | 'failed' | null;
}
