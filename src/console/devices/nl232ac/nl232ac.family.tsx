import type { ReactNode } from 'react';
import { AmountField, CheckField, formOver, SelectField } from '../../kit';
import type { DeviceFieldsProps, FamilyViews } from '../family-views';
import { describeAddress, LINE_ENDS } from './module';
import { PassThroughTab } from './pass-through-tab';
import { ScanTab } from './scan-tab';
import { SettingsTab } from './settings-tab';
import { SignalsTab } from './signals-tab';

const USUAL = { address: 0, checksum: false, lineEnd: 'cr' };

function DeviceFields({ device, onChange }: DeviceFieldsProps): ReactNode {
  const { field } = formOver('device', { ...USUAL, ...device }, onChange);
  return (
    <>
      <AmountField label="Address" min={0} max={255} hint="In decimal: hex 1F is 31." {...field('address')} />
      <SelectField label="Line end" options={LINE_ENDS} hint="The same for the whole line." {...field('lineEnd')} />
      <CheckField label="The module uses checksums" wide {...field('checksum')} />
    </>
  );
}

export const nl232acViews: FamilyViews = {
  label: 'NL-232AC',
  hasInputs: true,
  sourceExample: 'DI1',
  link: {
    DeviceFields,
    describeDevice: ({ address }) => `Module ${describeAddress(Number(address))}`,
    tabs: [
      { path: 'signals', label: 'Inputs and outputs', Content: SignalsTab },
      { path: 'settings', label: 'Settings', Content: SettingsTab },
      { path: 'pass-through', label: 'Pass-through', Content: PassThroughTab },
      { path: 'scan', label: 'Bus scan', Content: ScanTab },
    ],
  },
};
