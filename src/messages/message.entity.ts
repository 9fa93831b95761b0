import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

export const MESSAGE_STATES = [
  'received',
  'queued',
  'sending',
  'sent',
  'delivered',
  'failed',
  'unknown',
  'cancelled',
] as const;
export type MessageState = (typeof MESSAGE_STATES)[number];

@Entity('messages')
export class Message {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') direction!: 'in' | 'out';
  @Column('text') channel!: 'sms' | 'mail';
  /** The sender as the network gave it, or the recipient. */
  @Column('text') peer!: string;
  @Column('integer', { nullable: true }) siteId!: number | null;
  @Column('integer', { nullable: true }) modemId!: number | null;
  /** With any SMR password masked. */
  @Column('text') text!: string;
  /** In UTF-8, where `text` could not hold it because of a NUL. */
  @Column('bytea', { nullable: true }) exactText!: Buffer | null;
  /** The text without the e-mail address that stood in front of it, if there was one. */
  @Column('text', { nullable: true }) body!: string | null;
  /** The content of an 8-bit message. */
  @Column('bytea', { nullable: true }) data!: Buffer | null;
  @Column('text') state!: MessageState;
  /** What an incoming message was read as, or what an outgoing one is for. */
  @Column('text') meaning!: string;
  @Column('boolean') incomplete!: boolean;
  @Column('text', { nullable: true }) problem!: string | null;
  @Column('text', { nullable: true }) requestedBy!: string | null;
  /** The service centre's time stamp where that is believable, and otherwise `createdAt`. */
  @Column('timestamptz') at!: Date;
  @Column('timestamptz') createdAt!: Date;
  @Column('timestamptz', { nullable: true }) sentAt!: Date | null;
  @Column('timestamptz', { nullable: true }) deliveredAt!: Date | null;
}
