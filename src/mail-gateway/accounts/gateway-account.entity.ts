import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

/** A login to the SMTP listener. It is not a user, and gives access to nothing else. */
@Entity('gateway_accounts')
export class GatewayAccount {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name!: string;
  @Column('text') digest!: string;
  @Column('boolean') enabled!: boolean;
  /** Null for any sender's address. */
  @Column('text', { array: true, nullable: true }) allowedSenders!: string[] | null;
  @Column('text', { array: true }) allowedRecipients!: string[];
  @Column('text', { array: true }) blockedRecipients!: string[];
  @Column('boolean') mayWriteToSites!: boolean;
  @Column('boolean') mayDeliverForSites!: boolean;
  /** The groups whose sites it may deliver for. Empty for any site. */
  @Column('text', { array: true }) siteGroups!: string[];
  @Column('boolean') includeSubject!: boolean;
  @Column('integer') mostParts!: number;
  @Column('integer') hourlyLimit!: number;
  @Column('timestamptz') createdAt!: Date;
}
