import { Column, Entity, PrimaryColumn } from 'typeorm';

/** Whether a modem can receive. The modem id 0 stands for the servers. */
@Entity('reception')
export class Receiver {
  @PrimaryColumn('integer') modemId!: number;
  @Column('boolean') working!: boolean;
  /** When it was last seen working. */
  @Column('timestamptz') workedAt!: Date;
  /** When it came back from its last outage. */
  @Column('timestamptz', { nullable: true }) backAt!: Date | null;
}
