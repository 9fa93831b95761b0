import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { Contact, ChannelName } from '../contacts/contact.entity';

/** The `purpose` of the mails, messages and calls that carry notices. */
export const NOTICE_PURPOSE = 'notice';

/** `alarm` asks for an acknowledgement; the others follow it up. */
export type NoticeKind = 'alarm' | 'reminder' | 'acknowledged' | 'cleared' | 'shelved' | 'out-of-service';

export interface Recipient {
  contact: Contact;
  channel: ChannelName;
}

/** What one contact is told about one alarm at one time. */
@Entity('notices')
export class Notice {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer') alarmId!: number;
  @Column('integer') round!: number;
  /** See `Escalation.wave`. */
  @Column('integer') wave!: number;
  @Column('text') kind!: NoticeKind;
  @Column('text', { nullable: true }) actor!: string | null;
  @Column('integer') contactId!: number;
  @Column('text') channel!: ChannelName;
  /** Null while it is held for a bundle. */
  @Column('integer', { nullable: true }) dispatchId!: number | null;
}

/** A mail, an SMS or a ring. It carries one notice, a bundle of them, or none if it is a test. */
@Entity('dispatches')
export class Dispatch {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer') contactId!: number;
  @Column('text') channel!: ChannelName;
  @Column('timestamptz') createdAt!: Date;
  /** What the contact answers an SMS with. */
  @Column('text', { nullable: true }) code!: string | null;
  @Column('integer', { nullable: true }) mailId!: number | null;
  @Column('integer', { nullable: true }) messageId!: number | null;
  @Column('integer', { nullable: true }) callId!: number | null;
  /** It did not get through, and its alarms have been sent another way. */
  @Column('boolean') takenOver!: boolean;
  /** The contact has answered no, and the escalation has moved on. */
  @Column('boolean') declined!: boolean;
  /** Its mail has raised the alarm that the address is refused. */
  @Column('boolean') addressBlamed!: boolean;
}

/** Where a dispatch keeps the id of the mail, message or call that was queued for it. */
export type QueuedIdColumn = 'mailId' | 'messageId' | 'callId';
