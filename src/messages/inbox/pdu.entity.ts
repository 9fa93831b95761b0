import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

/** One SMS exactly as a modem gave it. */
@Entity('pdus')
export class StoredPdu {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer', { nullable: true }) modemId!: number | null;
  @Column('text') hex!: string;
  /** Unique, so that reading it twice stores it once. Null where it can no longer tell a copy from a new message. */
  @Column('text', { nullable: true }) fingerprint!: string | null;
  @Column('timestamptz') receivedAt!: Date;
  /** For a part that waits for the other parts of its SMS: the sender, reference and total. */
  @Column('text', { nullable: true }) waitingIn!: string | null;
  @Column('integer', { nullable: true }) messageId!: number | null;
}
