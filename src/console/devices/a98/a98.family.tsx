import type { ReactNode } from 'react';
import { AmountField, CheckField, formOver, SecretField } from '../../kit';
import type { DeviceFieldsProps, FamilyViews } from '../family-views';
import { AlarmSetUpTab } from './alarm-set-up-tab';
import { ArchivesTab } from './archives-tab';
import { ParametersTab } from './parameters-tab';
import { StateTab } from './state-tab';

const USUAL = { address: 1, accessLevel: 2, setClock: true, password: undefined as string | null | undefined };

function DeviceFields({ device, hasPassword, onChange }: DeviceFieldsProps): ReactNode {
  const { field } = formOver('device', { ...USUAL, ...device }, onChange);
  return (
    <>
      <AmountField label="Address" min={0} max={255} hint="Parameter 0100." {...field('address')} />
      <AmountField label="Access level" min={1} max={3} hint="Claimed before each write." {...field('accessLevel')} />
      <SecretField
        label="Module password"
        stored={hasPassword}
        hint="Eight digits, if the modules want them before a write."
        {...field('password')}
      />
      <CheckField label="Set its clock each day" wide hint="Without this, its clock stops." {...field('setClock')} />
    </>
  );
}

export const a98Views: FamilyViews = {
  label: 'KREIT A-98',
  hasInputs: true,
  sourceExample: '3/8003',
  link: {
    DeviceFields,
    describeDevice: ({ address }) => `Adapter ${String(address)}`,
    tabs: [
      { path: 'state', label: 'State', Content: StateTab },
      { path: 'parameters', label: 'Parameters', Content: ParametersTab },
      { path: 'alarm-set-up', label: 'Alarm set-up', Content: AlarmSetUpTab },
      { path: 'archives', label: 'Archives', Content: ArchivesTab },
    ],
  },
};
