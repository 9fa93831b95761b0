import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

@Entity('alarm_events')
export class AlarmEvent {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer') alarmId!: number;
  @Column('timestamptz') at!: Date;
  /** A change of the alarm's state, `comment`, or an entry of another module, such as a notice's result. */
  @Column('text') kind!: string;
  /** Null when Sitewire did it. */
  @Column('text', { nullable: true }) actor!: string | null;
  @Column('text', { nullable: true }) text!: string | null;
}
