import { INPUT_COUNT } from '../../../libs/a98';
import type { DeviceFamily } from '../device-family';

export const a98Family = {
  kind: 'a98',
  spellings: /^(kreit|креит)?[aа]98$/,
  inputCount: INPUT_COUNT,
} as const satisfies DeviceFamily;
