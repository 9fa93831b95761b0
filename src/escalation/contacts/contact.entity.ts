import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

/** The ways to tell a contact. Each has a file in `../channels`. */
export const CHANNEL_NAMES = ['email', 'sms', 'ring'] as const;
export type ChannelName = (typeof CHANNEL_NAMES)[number];

/** Somebody who is told of alarms. They need no login. */
@Entity('contacts')
export class Contact {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name!: string;
  @Column('text', { nullable: true }) email!: string | null;
  /** In E.164, or a short code. Never a site's. */
  @Column('text', { nullable: true }) phone!: string | null;
  @Column('boolean') enabled!: boolean;
  @Column('text') notes!: string;
}

export function isChannelName(name: string): name is ChannelName {
  return CHANNEL_NAMES.some((known) => known === name);
}
