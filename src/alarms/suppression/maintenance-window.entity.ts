import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

@Entity('maintenance_windows')
export class MaintenanceWindow {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer') siteId!: number;
  @Column('timestamptz') startsAt!: Date;
  @Column('timestamptz') endsAt!: Date;
  /** `begun` and `ended` stay true even if the clock is set back. */
  @Column('boolean') begun!: boolean;
  @Column('boolean') ended!: boolean;
  @Column('text', { nullable: true }) reason!: string | null;
  @Column('text') createdBy!: string;
}
