import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

export const MAIL_STATES = ['queued', 'sent', 'failed'] as const;

@Entity('mails')
export class Mail {
  @PrimaryGeneratedColumn() id!: number;
  /** Which feature queued it, such as `notice`. */
  @Column('text') purpose!: string;
  @Column('text') recipient!: string;
  @Column('text') subject!: string;
  @Column('text') text!: string;
  @Column('text', { nullable: true }) html!: string | null;
  /** The same for every attempt, so that a mail program can recognise a duplicate. */
  @Column('text') messageId!: string;
  @Column('jsonb') headers!: Record<string, string>;
  @Column('text') state!: (typeof MAIL_STATES)[number];
  @Column('integer') attempts!: number;
  @Column('text', { nullable: true }) lastError!: string | null;
  /** When an attempt last failed at the login. The days until the mail is given up count from then. */
  @Column('timestamptz', { nullable: true }) loginRefusedAt!: Date | null;
  @Column('timestamptz') createdAt!: Date;
  @Column('timestamptz', { nullable: true }) sentAt!: Date | null;
}
