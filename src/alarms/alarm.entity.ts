import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { Priority } from '../platform/priority';

/** The states of ISA-18.2. `returned` is back to normal but not yet acknowledged. */
export const ALARM_STATES = [
  'unacknowledged',
  'acknowledged',
  'returned',
  'normal',
  'shelved',
  'out-of-service',
] as const;
export type AlarmState = (typeof ALARM_STATES)[number];

/** What ends an alarm's cause: the site saying so, a person clearing it, or, for a one-time event, the acknowledgement. */
export const ALARM_ENDINGS = ['with-condition', 'by-hand', 'on-acknowledgement'] as const;
export type AlarmEnding = (typeof ALARM_ENDINGS)[number];

/**
 * Two messages came in another order than their time stamps say, so nobody knows whether the cause is present.
 * `late-fault`: it came last, but is stamped before a recovery. `late-recovery`: the other way round.
 */
export const ALARM_DOUBTS = ['late-fault', 'late-recovery'] as const;
export type AlarmDoubt = (typeof ALARM_DOUBTS)[number];

@Entity('alarms')
export class Alarm {
  @PrimaryGeneratedColumn() id!: number;
  /** Null for an alarm about Sitewire itself. */
  @Column('integer', { nullable: true }) siteId!: number | null;
  /** Names the cause. A site has at most one open alarm for each. */
  @Column('text') key!: string;
  @Column('text') name!: string;
  @Column('text') priority!: Priority;
  @Column('text') ends!: AlarmEnding;
  @Column('text') state!: AlarmState;
  /** Whether the cause is present, which a shelved alarm's state does not tell. */
  @Column('boolean') active!: boolean;
  /** Counts the times that it became unacknowledged. Work that was planned in an earlier round is out of date. */
  @Column('integer') round!: number;
  @Column('integer') repeats!: number;
  @Column('text', { nullable: true }) detail!: string | null;
  /** The text that the site last sent about it. */
  @Column('text', { nullable: true }) text!: string | null;
  @Column('integer', { nullable: true }) messageId!: number | null;
  /** When Sitewire raised it. */
  @Column('timestamptz') raisedAt!: Date;
  /** When its cause was last seen, by the time of the message. */
  @Column('timestamptz') occurredAt!: Date;
  /** The service centre's time stamp on that message. */
  @Column('timestamptz', { nullable: true }) lastStamp!: Date | null;
  @Column('text', { nullable: true }) doubt!: AlarmDoubt | null;
  /** When the last report that was not just a copy arrived, and the time of its message. */
  @Column('timestamptz', { nullable: true }) newsReceivedAt!: Date | null;
  @Column('timestamptz', { nullable: true }) newsOccurredAt!: Date | null;
  /** Set while it is unacknowledged and its policy has run out. */
  @Column('timestamptz', { nullable: true }) unansweredAt!: Date | null;
  /** When it last became unacknowledged, if that was later than `raisedAt`. */
  @Column('timestamptz', { nullable: true }) reannunciatedAt!: Date | null;
  @Column('timestamptz', { nullable: true }) acknowledgedAt!: Date | null;
  @Column('text', { nullable: true }) acknowledgedBy!: string | null;
  @Column('timestamptz', { nullable: true }) clearedAt!: Date | null;
  @Column('timestamptz', { nullable: true }) shelvedUntil!: Date | null;
  /** When it became `normal`. A closed alarm never opens again; its cause raises a new one. */
  @Column('timestamptz', { nullable: true }) closedAt!: Date | null;
}
