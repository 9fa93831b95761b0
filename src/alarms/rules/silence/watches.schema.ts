import { z } from 'zod';

export const watchChangesSchema = z.strictObject({
  learnsRhythm: z.boolean().describe('Whether a site without a silence rule is watched by its own rhythm.'),
});
export type WatchChanges = z.output<typeof watchChangesSchema>;

export const watchSchema = z
  .object({
    ...watchChangesSchema.shape,
    watchedBy: z.enum(['rule', 'rhythm', 'polling']).nullable().describe('What would notice that the site is dead.'),
    rhythm: z
      .object({ everyMinutes: z.int(), silentMinutes: z.int().describe('How long it may be silent.') })
      .nullable()
      .describe('What has been learnt.'),
  })
  .meta({ id: 'SilenceWatch' });
export type WatchView = z.output<typeof watchSchema>;
