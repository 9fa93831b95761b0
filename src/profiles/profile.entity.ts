import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { SiteKind } from '../devices/device-families';
import type { ProfileDocument } from './profile.schema';

@Entity('profiles')
export class ProfileRecord {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name!: string;
  @Column('text') kind!: SiteKind;
  /** Not jsonb, which would lose the order of the fields. */
  @Column('json') document!: ProfileDocument;
  /** New at each save. It is random and not a counter, because a save that is rolled back may already be cached. */
  @Column('uuid') revision!: string;
  @Column('timestamptz') updatedAt!: Date;
}
