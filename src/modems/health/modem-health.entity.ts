import { Column, Entity, PrimaryColumn } from 'typeorm';

/** A modem's last status, written by the server that runs it so that all servers can read it. */
@Entity('modem_health')
export class HealthRecord {
  @PrimaryColumn('integer') modemId!: number;
  @Column('jsonb', { nullable: true }) status!: object | null;
  @Column('text', { nullable: true }) runBy!: string | null;
  /** The number on the SIM, remembered while the modem is down. */
  @Column('text', { nullable: true }) knownNumber!: string | null;
  /** Since when it has not been able to receive. A restart or a change of the cause does not reset it. */
  @Column('timestamptz', { nullable: true }) unwellSince!: Date | null;
  @Column('timestamptz', { nullable: true }) weakSince!: Date | null;
  @Column('text', { nullable: true }) balance!: string | null;
  @Column('timestamptz', { nullable: true }) balanceAt!: Date | null;
  @Column('timestamptz', { nullable: true }) balanceAskedAt!: Date | null;
}
