import { CURRENT_FAMILIES } from './families';

export type ModemKind = 'gsm' | 'land-line';

/** Spread a preset's `settings` into a modem's. */
export interface ModemPreset {
  id: string;
  name: string;
  /** The source of the preset's values, such as a manual. */
  basis: string;
  settings: { kind: ModemKind; baudRate: number; initStrings: string[]; quotePin: boolean };
}

const WITHOUT_FLOW_CONTROL = 'AT+IPR=9600;+IFC=0,0;+CMEE=1;E0S0=2&W';
const TIXI = 'AT+IPR=9600;+CICB=0;+IFC=0,0;+CMEE=1;E0S0=2&W';

function preset(id: string, name: string, init: string, more: Partial<ModemPreset['settings']> = {}): ModemPreset {
  const basis = 'The init string that is published for the α2. Not tried on a real modem.';
  return { id, name, basis, settings: { kind: 'gsm', baudRate: 9600, initStrings: [init], quotePin: false, ...more } };
}

/** What is special to a family is chosen from the modem's identity, so these all have the same line settings. */
function modernPreset({ id, name, basis }: Omit<ModemPreset, 'settings'>): ModemPreset {
  return { ...preset(id, name, 'ATE0', { baudRate: 115200, quotePin: true }), basis };
}

/** The init strings are those published for the α2. `safeStages` removes what would harm our own modem. */
export const MODEM_PRESETS: readonly ModemPreset[] = [
  modernPreset({ id: 'generic-lte', name: 'Generic GSM or LTE modem', basis: '3GPP TS 27.005 and 27.007.' }),
  ...CURRENT_FAMILIES.map(modernPreset),
  preset('mitsubishi-mim-g01', 'Mitsubishi MIM-G01', TIXI),
  preset('tixi-hng1', 'Tixi HNG1', TIXI),
  preset('siemens-tc35i', 'Siemens TC35i', WITHOUT_FLOW_CONTROL),
  preset('siemens-m20t', 'Siemens M20T', WITHOUT_FLOW_CONTROL),
  preset('siemens-mc35i', 'Siemens MC35i', 'AT+IPR=9600;+CMEE=1;E0S0=2&S0\\Q0&W'),
  preset('wavecom-wmod2', 'Wavecom WMOD2', WITHOUT_FLOW_CONTROL),
  preset('sony-ericsson-gm29', 'Sony Ericsson GM29', WITHOUT_FLOW_CONTROL, { quotePin: true }),
  preset('3com-sp560v-p', '3Com SP560V-P', 'ATE0Q1&B1&D0&H0&I0&R1&S0S0=2S15=8&W', { kind: 'land-line' }),
  preset('omron-me3314', 'OMRON ME3314', 'ATE0S0=2Q1&D0S15=8&R1&H0&W', { kind: 'land-line' }),
  preset('aiwa-pv-af3360', 'AIWA PV-AF3360', 'ATE0S0=2Q1&D0&M5\\Q0\\J0&W', { kind: 'land-line' }),
];
