import type { DeviceFamily } from '../device-family';

export const nl232acFamily = {
  kind: 'nl232ac',
  spellings: /^nl232[aа][cс]$/,
} as const satisfies DeviceFamily;
