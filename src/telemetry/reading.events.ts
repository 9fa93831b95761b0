import { z } from 'zod';
import { EventType, eventTime } from '../platform/events/event';

const recordedReadings = z.object({
  siteId: z.number(),
  siteName: z.string(),
  at: eventTime,
  values: z.array(
    z.object({
      field: z.string(),
      value: z.union([z.number(), z.string()]).nullable(),
      unit: z.string().nullable(),
      problem: z.string().nullable(),
      /** The field has a reading with a later time. */
      late: z.boolean(),
    }),
  ),
});
export type RecordedReadings = z.infer<typeof recordedReadings>;

/** For a message or a poll with at least one value. Not for stored messages that are read again. */
export const READINGS_RECORDED = new EventType('readings.recorded', recordedReadings);
