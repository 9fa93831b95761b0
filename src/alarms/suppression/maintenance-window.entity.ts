import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

@Entity('maintenance_windows')
export class MaintenanceWindow {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer') siteId!: number;
  @Column('timestamptz') startsAt!: Date;
  @Column('timestamptz') endsAt!: Date;
  /** It does not come back when the clock is set back. */
  @Column('boolean') ended!: boolean;
  @Column('text', { nullable: true }) reason!: string | null;
  @Column('text') createdBy!: string;
}
