import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';

/** The `meaning` of its SMS in both directions, and the `purpose` of its mail. */
export const SELF_TEST = 'self-test';

export const SELF_TEST_STAGES = ['set-up', 'sending', 'receiving', 'escalation', 'mailing'] as const;
export type SelfTestStage = (typeof SELF_TEST_STAGES)[number];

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
  @Column('text') stage!: SelfTestStage;
  /** Whether it can still pass or lead to another try. A modem has at most one open test. */
  @Column('boolean') open!: boolean;
  /** How many checks, one a minute, have found it still running. */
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

/** The state of the timetable. Its times are local times, such as `2027-03-01T08:00`. */
@Entity('self_test_timetable')
export class StoredTimetable {
  @PrimaryColumn('integer') id!: number;
  /** The time of the last check. Null after a restore. */
  @Column('text', { nullable: true }) lookedAt!: string | null;
  /** The set times that ran last. */
  @Column('text', { array: true }) done!: string[];
  /** How many checks there have been since the last run. */
  @Column('integer') idleLooks!: number;
}
