import type { ReactNode } from 'react';
import { type FieldProps, SelectField } from '../../kit';

/** Chooses, by its index, which group of devices is read. */
export function GroupField({
  groups,
  ...field
}: { groups: { label: string }[] } & Pick<FieldProps<number>, 'value' | 'onChange'>): ReactNode {
  return (
    <div className="filters">
      <SelectField label="Show" name="group" options={groups.map(({ label }, index) => [index, label])} {...field} />
    </div>
  );
}
