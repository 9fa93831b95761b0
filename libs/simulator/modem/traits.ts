import type { StoreName } from './settings';

/** Ways in which modems differ, which the default behaviour consults. */
export interface Traits {
  /** Replaces the simulator's own names. */
  identity?: { manufacturer: string; model: string };
  prompt: string;
  alwaysEchoes: boolean;
  /** Writes its output one byte at a time. */
  dribbles: boolean;
  /** The `<stat>` of TS 27.007 §7.2, for 2G and 3G and for LTE. */
  registration: { circuit: number; lte: number };
  /** What `+CPMS` offers for reading, for writing and for receiving. */
  stores: StoreName[][];
  storeWithoutRoom?: StoreName;
  /** Overrides what `+CPMS` selected for receiving. */
  receivesInto?: StoreName;
  firstIndex: number;
  alwaysStoresReports: boolean;
  /** Rewrites the recipient's number in status reports. */
  reportedNumber?: (number: string) => string;
  /** A voice `ATD` gives no result until the call is answered or over. */
  voiceDialWaits: boolean;
}

export const DEFAULT_TRAITS: Traits = {
  prompt: '\r\n> ',
  alwaysEchoes: false,
  dribbles: false,
  registration: { circuit: 1, lte: 0 },
  stores: [
    ['SM', 'ME', 'SR'],
    ['SM', 'ME'],
    ['SM', 'ME'],
  ],
  firstIndex: 1,
  alwaysStoresReports: false,
  voiceDialWaits: false,
};
