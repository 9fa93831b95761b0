export type StoreName = 'SM' | 'ME' | 'MT' | 'SR';

/** What AT commands set, `&W` saves and `Z` restores. */
export interface AtSettings {
  /** Numeric settings by command name, such as `E`, `S0` and `+CNMI`. */
  values: Record<string, number[]>;
  characterSet: string;
  /** For reading and deleting, for writing, and for receiving. */
  stores: [StoreName, StoreName, StoreName];
}

interface Parameter {
  /** The allowed values of each position, as `=?` lists them. */
  ranges: string[];
  initial: number[];
}

const one = (range: string, initial = 0): Parameter => ({ ranges: [range], initial: [initial] });

export const COMMON_PARAMETERS: Record<string, Parameter> = {
  E: one('0-1', 1),
  Q: one('0-1'),
  V: one('0-1', 1),
  X: one('0-4', 4),
  L: one('0-3'),
  M: one('0-3'),
  '&C': one('0-1', 1),
  '&D': one('0-2', 2),
  '&K': one('0-6'),
  '&S': one('0-1'),
  '\\Q': one('0-3'),
  S0: one('0-255'),
  S2: one('0-255', 43),
  S3: one('13', 13),
  S4: one('10', 10),
  S5: one('8', 8),
  S6: one('2-10', 2),
  S7: one('1-255', 60),
  S8: one('0-255', 2),
  S10: one('1-254', 2),
  S12: one('0-255', 50),
  '+IPR': one('0,300,1200,2400,4800,9600,19200,38400,57600,115200'),
  '+IFC': { ranges: ['0-2', '0-2'], initial: [2, 2] },
  '+ICF': { ranges: ['0-6', '0-3'], initial: [3, 3] },
  '+FCLASS': one('0'),
};

/** The makers' own commands in the α2 manual's init strings. They are kept, and change nothing. */
export const LAND_LINE_PARAMETERS: Record<string, Parameter> = {
  '&B': one('0-2'),
  '&H': one('0-3'),
  '&I': one('0-5'),
  '&M': one('0-5'),
  '&R': one('0-2'),
  '\\J': one('0-1'),
  S15: one('0-255'),
  '+VCID': one('0-1'),
};

export const CELLULAR_PARAMETERS: Record<string, Parameter> = {
  '+CMEE': one('0-2'),
  '+CRC': one('0-1'),
  '+CLIP': one('0-1'),
  '+CLIR': one('0-2'),
  '+COLP': one('0-1'),
  '+CVHU': one('0-2'),
  '+CICB': one('0-2', 2),
  '+CSNS': one('0-7'),
  '+CBST': { ranges: ['0-7,12,14,65,66,68,70,71,75', '0', '0-3'], initial: [7, 0, 1] },
  '+CREG': one('0-2'),
  '+CGREG': one('0-2'),
  '+CEREG': one('0-2'),
  '+CSDH': one('0-1'),
  '+CMMS': one('0-2'),
  '+CSMP': { ranges: ['0-255', '0-255', '0-255', '0-255'], initial: [17, 167, 0, 0] },
  '+CNMI': { ranges: ['0-2', '0-3', '0,2', '0-2', '0-1'], initial: [0, 0, 0, 0, 0] },
};

export function inRange(range: string, value: number): boolean {
  return range.split(',').some((part) => {
    const [low = NaN, high = low] = part.split('-').map(Number);
    return value >= low && value <= high;
  });
}

export function factorySettings(): AtSettings {
  const parameters = Object.entries({ ...COMMON_PARAMETERS, ...LAND_LINE_PARAMETERS, ...CELLULAR_PARAMETERS });
  return {
    values: Object.fromEntries(parameters.map(([name, { initial }]) => [name, [...initial]])),
    characterSet: 'IRA',
    stores: ['SM', 'SM', 'SM'],
  };
}
