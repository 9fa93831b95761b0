import { z } from 'zod';
import { EventType, eventTime } from '../platform/events/event';
import { MESSAGE_STATES } from './message.entity';

const receivedMessage = z.object({
  id: z.number(),
  from: z.string(),
  channel: z.enum(['sms', 'mail']),
  siteId: z.number().nullable(),
  siteName: z.string().nullable(),
  /** As it is stored, which is with any password masked. */
  text: z.string(),
  /** The text without the e-mail address in front of it, if the message was read as an SMS to mail. */
  body: z.string().nullable(),
  meaning: z.string(),
  /** Parts are missing, or it could not be decoded. */
  incomplete: z.boolean(),
  problem: z.string().nullable(),
  at: eventTime,
  /** The service centre's time stamp. */
  stamp: eventTime.optional(),
  receivedAt: eventTime,
});
export type ReceivedMessage = z.infer<typeof receivedMessage>;

/** Every incoming message, once it has been read. */
export const MESSAGE_RECEIVED = new EventType('message.received', receivedMessage);

const changedMessage = z.object({
  id: z.number(),
  to: z.string(),
  siteId: z.number().nullable(),
  text: z.string(),
  state: z.enum(MESSAGE_STATES),
  meaning: z.string(),
  problem: z.string().nullable(),
  at: eventTime,
});
export type ChangedMessage = z.infer<typeof changedMessage>;

/** An outgoing SMS has been sent or delivered, or has failed. */
export const MESSAGE_CHANGED = new EventType('message.changed', changedMessage);
