import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';

/** The `meaning` of its SMS in both directions, and the `purpose` of its mail. */
export const SELF_TEST = 'self-test';

export const STAGES = ['set-up', 'sending', 'receiving', 'escalation', 'mailing'] as const;
export type Stage = (typeof STAGES)[number];

export const TEST_STATES = ['running', 'passed', 'missed', 'cancelled'] as const;

/** One try of one modem. */
@Entity('self_tests')
export class SelfTest {
  @PrimaryGeneratedColumn() id!: number;
  /** Null where there was no modem to test. */
  @Column('integer', { nullable: true }) modemId!: number | null;
  @Column('text', { nullable: true }) modemName!: string | null;
  @Column('text', { nullable: true }) number!: string | null;
  @Column('text') token!: string;
  /** 1, and one more for each try after a miss. */
  @Column('integer') attempt!: number;
  @Column('text', { nullable: true }) requestedBy!: string | null;
  @Column('text') state!: (typeof TEST_STATES)[number];
  /** How far it has come. A missed test can still move on. */
  @Column('text') stage!: Stage;
  /** Whether something may still follow from it: a pass, or another try. A modem has at most one such test. */
  @Column('boolean') open!: boolean;
  /** The looks at which it was still running. */
  @Column('integer') waits!: number;
  /** What is known to be wrong at this stage, such as the modem's error. */
  @Column('text', { nullable: true }) note!: string | null;
  /** The outgoing SMS. */
  @Column('integer', { nullable: true }) messageId!: number | null;
  @Column('integer', { nullable: true }) mailId!: number | null;
  @Column('text', { nullable: true }) recipient!: string | null;
  @Column('timestamptz') startedAt!: Date;
  @Column('timestamptz', { nullable: true }) sentAt!: Date | null;
  @Column('timestamptz', { nullable: true }) receivedAt!: Date | null;
  @Column('timestamptz', { nullable: true }) escalatedAt!: Date | null;
  @Column('timestamptz', { nullable: true }) mailedAt!: Date | null;
  @Column('timestamptz', { nullable: true }) missedAt!: Date | null;
}

/** What the timetable remembers. Its times are read from the wall clock, as in `2027-03-01T08:00`. */
@Entity('self_test_timetable')
export class TimetableMemory {
  @PrimaryColumn('integer') id!: number;
  /** Null after a restore. */
  @Column('text', { nullable: true }) lookedAt!: string | null;
  /** The set times that ran last. */
  @Column('text', { array: true }) done!: string[];
  /** The looks since the last run. */
  @Column('integer') idleLooks!: number;
}
