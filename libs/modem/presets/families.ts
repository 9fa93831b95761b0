import type { ModemIdentity } from '../status';

/** A maker's own setting that has to have a certain value. It is read first, and written only if it differs. */
export interface MakerSetting {
  /** The command, such as `+CATR`. */
  name: string;
  /** The first argument of a command that holds several settings. */
  key?: string;
  wanted: string;
  /** The values that each send announcements to one port only. */
  ports?: string[];
  /** What may happen while it has another value. */
  risk: string;
}

/** The part of a preset that is chosen from the modem's own identity, whatever the user has selected. */
export interface ModemFamily {
  id: string;
  name: string;
  /** Matched against the manufacturer, a blank and the model. */
  identity: RegExp;
  /** The source of the preset's values, such as a manual. */
  basis: string;
  settings: MakerSetting[];
  /** The driver must not change the store that the modem receives into, nor touch the other store. */
  keepsStore?: boolean;
}

const ELSEWHERE = 'messages and calls may be announced on another port';
const UNTRIED = 'Not tried on a real modem.';
const SIMCOM_ALL_PORTS: MakerSetting = { name: '+CATR', wanted: '0', risk: ELSEWHERE };

/** The families that are still sold. The first that matches is used. */
export const CURRENT_FAMILIES: readonly ModemFamily[] = [
  {
    id: 'quectel-ec2x',
    name: 'Quectel EC2x, EG2x and related',
    identity: /quectel|\bE[CG]2\d/i,
    basis: `Quectel’s AT command manuals, on +QURCCFG and +QINDCFG. ${UNTRIED}`,
    settings: [
      // Not every firmware has "all".
      { name: '+QURCCFG', key: 'urcport', wanted: 'all', ports: ['usbat', 'usbmodem', 'uart1'], risk: ELSEWHERE },
      { name: '+QINDCFG', key: 'all', wanted: '1', risk: 'nothing is announced' },
      { name: '+QINDCFG', key: 'smsincoming', wanted: '1', risk: 'messages are not announced' },
      { name: '+QINDCFG', key: 'ring', wanted: '1', risk: 'calls are not announced' },
    ],
  },
  {
    id: 'simcom-sim800',
    name: 'SIMCom SIM800',
    identity: /SIM(80\d|868|900)(?!\d)/i,
    basis: `The command +CSCLK of SIMCom’s SIM800 manual, as open drivers use it. ${UNTRIED}`,
    settings: [{ name: '+CSCLK', wanted: '0', risk: 'the modem falls asleep and misses commands' }],
  },
  {
    id: 'simcom-a76xx',
    name: 'SIMCom A76xx',
    // Some give their manufacturer as just "INCORPORATED".
    identity: /(\b|_)A76\d\d/i,
    basis: `SIMCom’s A76xx AT command manual, on +CATR. ${UNTRIED}`,
    settings: [SIMCOM_ALL_PORTS],
  },
  {
    id: 'simcom-sim7600',
    name: 'SIMCom SIM7600 and related',
    identity: /simcom|\bSIM7\d{3}/i,
    basis: `SIMCom’s SIM7500/SIM7600 AT command manual, on +CATR. ${UNTRIED}`,
    settings: [SIMCOM_ALL_PORTS],
  },
  {
    id: 'huawei-stick',
    name: 'Huawei USB stick',
    identity: /huawei|\bE3372/i,
    basis: `What ModemManager’s Huawei plugin sends (^PORTSEL, ^CURC), and owners’ reports. ${UNTRIED}`,
    settings: [
      // 0 is the "PC UI" port, and 1 the modem port.
      { name: '^PORTSEL', wanted: '0', ports: ['0', '1'], risk: ELSEWHERE },
      { name: '^CURC', wanted: '1', risk: 'some notices are switched off' },
    ],
  },
];

const SIEMENS: ModemFamily = {
  id: 'siemens',
  name: 'Siemens TC35i and related',
  identity: /siemens|cinterion|\b[TM]C3[5-9]/i,
  basis: `Siemens’ AT command manuals for the TC35i, MC35 and MC55, on +CPMS. ${UNTRIED}`,
  settings: [],
  keepsStore: true,
};

export function familyOf(identity: Pick<ModemIdentity, 'manufacturer' | 'model'>): ModemFamily | undefined {
  const words = `${identity.manufacturer ?? ''} ${identity.model ?? ''}`;
  return [...CURRENT_FAMILIES, SIEMENS].find((family) => family.identity.test(words));
}
