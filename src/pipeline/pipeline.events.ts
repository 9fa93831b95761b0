import type { IncomingMessage } from '../messages/inbox/incoming-message';
import { MESSAGE_RECEIVED } from '../messages/message.events';
import type { PublishedEvent } from '../platform/events/event';
import type { PlacedObservation } from '../telemetry/lateness';
import { READINGS_RECORDED } from '../telemetry/reading.events';

export function readingEvents(observations: PlacedObservation[]): PublishedEvent[] {
  return observations
    .filter(({ values }) => values.length > 0)
    .map(({ site, profile, at, values }) =>
      READINGS_RECORDED.of({
        siteId: site.id,
        siteName: site.name,
        at,
        values: values.map(({ field, value, problem = null, late }) => {
          return { field, value, unit: profile?.fields.get(field)?.unit ?? null, problem, late };
        }),
      }),
    );
}

/** An adopted message had its event when it arrived. */
export function messageEvents(messages: IncomingMessage[]): PublishedEvent[] {
  return messages
    .filter(({ isAdopted }) => !isAdopted)
    .map(({ id, from, channel, site, text, body, meaning, incomplete, problem, at, stamp, receivedAt }) =>
      MESSAGE_RECEIVED.of({
        ...{ id, from, channel, text, body, meaning, incomplete, problem, at, stamp, receivedAt },
        siteId: site?.id ?? null,
        siteName: site?.name ?? null,
      }),
    );
}
