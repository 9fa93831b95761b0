import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

export const PATHS = ['relay', 'forward', 'fallback', 'mail-to-sms', 'site-mail', 'listener'] as const;
export type Path = (typeof PATHS)[number];

export const OUTCOMES = ['relayed', 'duplicate', 'refused'] as const;

export const REASONS = [
  'switched-off',
  'login-failed',
  'sender-not-allowed',
  'recipient-not-allowed',
  'unknown-recipient',
  'site-number',
  'rate-limit',
  'loop',
  'too-large',
  'unreadable',
] as const;
export type Reason = (typeof REASONS)[number];

/** What became of one message for one recipient. It never holds the text. */
@Entity('gateway_log')
export class GatewayLogEntry {
  @PrimaryGeneratedColumn() id!: number;
  @Column('timestamptz') at!: Date;
  @Column('text') path!: Path;
  @Column('text') outcome!: (typeof OUTCOMES)[number];
  @Column('text', { nullable: true }) reason!: Reason | null;
  @Column('text', { nullable: true }) detail!: string | null;
  /** Whose hourly limit it counts against: a number, an account, a rule, a site or a client's address. */
  @Column('text') source!: string;
  @Column('text', { nullable: true }) sender!: string | null;
  @Column('text', { nullable: true }) recipient!: string | null;
  @Column('integer', { nullable: true }) siteId!: number | null;
  @Column('integer', { nullable: true }) messageId!: number | null;
  @Column('integer', { nullable: true }) mailId!: number | null;
  /** How many mails or SMS were sent for it. */
  @Column('integer') cost!: number;
  /** A hash with a secret key, because a command's four-digit password could be guessed from a plain hash. */
  @Column('text', { nullable: true }) fingerprint!: string | null;
}
