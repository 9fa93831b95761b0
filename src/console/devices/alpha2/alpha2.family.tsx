import type { ReactNode } from 'react';
import { toDisplay } from '../../../../libs/alpha2/display';
import { AmountField, formOver, NumberField, SelectField } from '../../kit';
import type { DeviceFieldsProps, FamilyViews } from '../family-views';
import { smrCommandViews } from './command-settings';
import { ControllerTab } from './controller-tab';
import { displayScreenViews } from './screens/screen-views';
import { TimeSwitchesTab } from './time-switches-tab';
import { ValuesTab } from './values-tab';

// A short sentence would fit the display too, but would be cut in the middle of its words.
const LOOKS_LIKE_DISPLAY = /\S {2,}\S|[\r\n]|^.{48}$|^[^\p{Ll}]{13,}$/u;

const USUAL = { mode: 'other-com', station: 0, clockTrim: null as number | null };

/** The modes in which the controller does not speak the dedicated protocol. */
const BRIDGE_ONLY: Partial<Record<string, { name: string; hint: string }>> = {
  gsm: { name: 'GSM mode', hint: 'The link serves the bridge alone, and commands go by SMS.' },
  modem: { name: 'Modem mode', hint: 'The link serves the bridge, and a ring switches the CD block. There is no SMS.' },
};

function DeviceFields({ device, onChange }: DeviceFieldsProps): ReactNode {
  const { values, field } = formOver('device', { ...USUAL, ...device }, onChange);
  return (
    <>
      <SelectField
        label="Mode set on the controller"
        options={[
          ['other-com', 'Other Com'],
          ['gsm', 'GSM'],
          ['modem', 'Modem (land line)'],
        ]}
        hint={BRIDGE_ONLY[values.mode]?.hint}
        {...field('mode')}
      />
      <AmountField label="Station" min={0} max={15} {...field('station')} />
      <NumberField label="Clock trim" placeholder="Not known" hint="Needed to set the clock." {...field('clockTrim')} />
    </>
  );
}

export const alpha2Views: FamilyViews = {
  label: 'Mitsubishi α2',
  toDisplayRows: (text) => (LOOKS_LIKE_DISPLAY.test(text) ? toDisplay(text) : null),
  password: { field: 'smrPassword', label: 'SMR password' },
  screens: displayScreenViews,
  smsCommands: smrCommandViews,
  sourceExample: 'CW5',
  link: {
    DeviceFields,
    describeDevice: ({ mode, station }) => BRIDGE_ONLY[String(mode)]?.name ?? `Station ${String(station)}`,
    isBridgeOnly: ({ mode }) => String(mode) in BRIDGE_ONLY,
    tabs: [
      { path: 'values', label: 'Values', Content: ValuesTab },
      { path: 'time-switches', label: 'Time switches', Content: TimeSwitchesTab },
      { path: 'controller', label: 'Controller', Content: ControllerTab },
    ],
  },
};
