import { DEVICE_FAMILIES, type ExampleName } from '../devices/device-families';
import { type ProfileDocument, profileDocumentSchema } from './profile.schema';

/** The profiles that come with Sitewire. */
export function exampleProfiles(): Record<ExampleName, ProfileDocument> {
  const sources = DEVICE_FAMILIES.flatMap(({ examples = {} }) => Object.entries(examples));
  const documents = sources.map(([name, source]) => [name, profileDocumentSchema.parse(source)]);
  return Object.fromEntries(documents) as Record<ExampleName, ProfileDocument>;
}
