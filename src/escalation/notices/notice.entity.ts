import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { Contact, ContactChannel } from '../contacts/contact.entity';

/** The `purpose` of the mails, messages and calls that carry notices. */
export const NOTICE_PURPOSE = 'notice';

/** `alarm` asks for an acknowledgement; the others follow it up. */
export type NoticeKind = 'alarm' | 'reminder' | 'acknowledged' | 'cleared' | 'shelved' | 'out-of-service';

export interface Recipient {
  contact: Contact;
  channel: ContactChannel;
}

/** One piece of news about one alarm, for one contact. */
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
  @Column('text') channel!: ContactChannel;
  /** Null while it is held for a bundle. */
  @Column('integer', { nullable: true }) dispatchId!: number | null;
}

/** A mail, an SMS or a ring. It carries one notice, a bundle of them, or none if it is a test. */
@Entity('dispatches')
export class Dispatch {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer') contactId!: number;
  @Column('text') channel!: ContactChannel;
  @Column('timestamptz') createdAt!: Date;
  /** What the contact answers an SMS with. */
  @Column('text', { nullable: true }) code!: string | null;
  @Column('integer', { nullable: true }) mailId!: number | null;
  @Column('integer', { nullable: true }) messageId!: number | null;
  @Column('integer', { nullable: true }) callId!: number | null;
  /** It did not get through, and its alarms have been sent another way. */
  @Column('boolean') takenOver!: boolean;
}
