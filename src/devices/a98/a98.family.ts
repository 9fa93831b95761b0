import type { DeviceFamily } from '../device-family';

export const a98Family = {
  kind: 'a98',
  spellings: /^(kreit|креит)?[aа]98$/,
} as const satisfies DeviceFamily;
