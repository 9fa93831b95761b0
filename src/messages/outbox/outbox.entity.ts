import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';

/** A message that has yet to leave. The row goes when the message is sent or given up. */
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
  /** Modems that failed at it wait until `restingUntil`; any other may try at once. */
  @Column('bigint', { array: true }) restingModemIds!: number[];
  @Column('timestamptz', { nullable: true }) restingUntil!: Date | null;
  /** The modem that has it in hand. */
  @Column('integer', { nullable: true }) modemId!: number | null;
  /** Tells this attempt from later ones, so that a server that was cut off cannot send or settle it. */
  @Column('uuid', { nullable: true }) claim!: string | null;
  /** Committed just before a PDU goes to the modem. From then on it may have left. */
  @Column('boolean') released!: boolean;
}

/** One SMS that left, or may have: for delivery reports and quotas. */
@Entity('sent_parts')
export class SentPart {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer') messageId!: number;
  @Column('integer') modemId!: number;
  @Column('integer') sequence!: number;
  @Column('integer') total!: number;
  @Column('timestamptz') sentAt!: Date;
  /** Null until the modem has answered. */
  @Column('integer', { nullable: true }) reference!: number | null;
  @Column('text', { nullable: true }) outcome!: 'delivered' | 'failed' | null;
}
