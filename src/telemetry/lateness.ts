import { type FieldValue, type SiteObservation, valuesOf } from './observation';

/** Messages can arrive in another order than they were sent. This says whether a value's field has later readings. */
interface Lateness {
  /** Whether the field has any later reading, even an unreadable one. */
  late: boolean;
  /** The time of the field's next reading that has a value. */
  overtakenAt: Date | null;
}

export interface PlacedObservation extends SiteObservation {
  /** With the inputs among them. */
  values: (FieldValue & Lateness)[];
  /** The screens that the site has shown since, if this display came late. */
  laterScreens: string[];
}

/** What was stored before the batch, as far as it can make an observation late. */
export interface StoredTimes {
  /** For each value of the batch that has a later reading. `index` is the position of its observation. */
  overtaken: { index: number; field: string; overtakenAt: Date | null }[];
  screens: { siteId: number; screen: string; at: Date }[];
}

interface Sighting {
  name: string;
  at: Date;
  hasValue?: boolean;
}

/** Compares each observation with what is stored, and with those that came before it in the batch. */
export function placeInTime(observations: SiteObservation[], stored: StoredTimes): PlacedObservation[] {
  const overtaken = new Map(stored.overtaken.map((one) => [`${one.index} ${one.field}`, one.overtakenAt]));
  const readings = new Sightings();
  const screens = new Sightings();
  for (const { siteId, screen, at } of stored.screens) screens.add(siteId, { name: screen, at });

  return observations.map((observation, index) => {
    const { site, at, display, messageId } = observation;
    const laterReadings = readings.after(site.id, at);
    const laterScreens = display ? screens.after(site.id, at).map(({ name }) => name) : [];
    const values = valuesOf(observation).map((value) => {
      readings.add(site.id, { name: value.field, at, hasValue: value.value !== null });
      // A poll is always of the present. A reading that seems later was stored before the clock was set back.
      if (messageId === undefined) return placed(value, false, null);
      const inStore = overtaken.size > 0 ? overtaken.get(`${index} ${value.field}`) : undefined;
      if (inStore === undefined && laterReadings.length === 0) return placed(value, false, null);
      const inBatch = laterReadings.filter(({ name }) => name === value.field);
      const times = [inStore ?? [], inBatch.filter(({ hasValue }) => hasValue).map((later) => later.at)].flat();
      const overtakenAt = times.length > 0 ? new Date(Math.min(...times.map(Number))) : null;
      return placed(value, inStore !== undefined || inBatch.length > 0, overtakenAt);
    });
    for (const name of display?.screens ?? []) screens.add(site.id, { name, at });
    return { ...observation, values, laterScreens };
  });
}

function placed(value: FieldValue, late: boolean, overtakenAt: Date | null): FieldValue & Lateness {
  return { late, overtakenAt, ...value };
}

class Sightings {
  private readonly bySite = new Map<number, { latest: number; all: Sighting[] }>();

  add(siteId: number, sighting: Sighting): void {
    const known = this.bySite.get(siteId) ?? { latest: -Infinity, all: [] };
    known.all.push(sighting);
    known.latest = Math.max(known.latest, sighting.at.getTime());
    this.bySite.set(siteId, known);
  }

  after(siteId: number, time: Date): Sighting[] {
    const known = this.bySite.get(siteId);
    return known && known.latest > time.getTime() ? known.all.filter(({ at }) => at > time) : [];
  }
}
