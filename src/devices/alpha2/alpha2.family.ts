import { DISPLAY_COLUMNS, DISPLAY_ROWS, toDisplay } from '../../../libs/alpha2';
import type { DeviceFamily } from '../device-family';
import { smrPasswordMasks } from './password';

export const alpha2Family = {
  kind: 'alpha2',
  spellings: /^(mitsubishi)?(alpha|alfa|α|альфа|al2)(2|xl)?$/,
  display: { rows: DISPLAY_ROWS, columns: DISPLAY_COLUMNS, toRows: toDisplay },
  password: smrPasswordMasks,
} as const satisfies DeviceFamily;
