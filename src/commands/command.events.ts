import { z } from 'zod';
import { EventType, eventTime } from '../platform/events/event';

const changedCommand = z.object({
  id: z.number(),
  siteId: z.number(),
  summary: z.string(),
  state: z.string(),
  problem: z.string().nullable(),
  origin: z.string(),
  requestedBy: z.string(),
  createdAt: eventTime,
});

/** A command has been queued, or has a new state. */
export const COMMAND_CHANGED = new EventType('command.changed', changedCommand);
