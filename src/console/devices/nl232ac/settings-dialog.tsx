import type { ReactNode } from 'react';
import { type Body, http } from '../../api';
import { readAgain } from '../../features/remote-access/session/use-device';
import { about, type LinkProps } from '../../features/remote-access/site-link';
import {
  AmountField,
  Banner,
  CheckField,
  FieldGroup,
  FormDialog,
  formOver,
  type FormState,
  FramingFields,
  SelectField,
  TextField,
  useForm,
} from '../../kit';
import { LINE_ENDS, MODULE, type ModuleSettings } from './module';

type Changes = Body<`${typeof MODULE}/change-settings`, 'post'>;
const BAUD_RATES = [300, 600, 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200] as const;

/** Each setting is a write of its own to the module, so only those that differ are sent. */
function changed<Values extends object>(before: Values, after: Values): Partial<Values> {
  const differs = ([name, value]: [string, unknown]): boolean =>
    JSON.stringify(value) !== JSON.stringify(before[name as keyof Values]);
  return Object.fromEntries(Object.entries(after).filter(differs)) as Partial<Values>;
}

export function SettingsDialog({ link, before }: LinkProps & { before: ModuleSettings }): ReactNode {
  const { values, field, set } = useForm(before);
  const watchdog = formOver('watchdog', values.watchdog, (value) => set({ watchdog: value }));
  const rs485 = changed(before.rs485, values.rs485);
  const body = { ...changed(before, values), rs485, rs232: changed(before.rs232, values.rs232) } as Changes;
  const save = (): Promise<unknown> =>
    http.POST(`${MODULE}/change-settings`, { ...about(link), body }).finally(readAgain);
  return (
    <FormDialog
      wide
      title={`Change the module at ${link.siteName}?`}
      submit="Write settings"
      done="The settings are written."
      action={save}
    >
      <FieldGroup legend="On the bus (RS-485)">
        <AmountField
          label="Address"
          min={0}
          max={255}
          hint="In decimal. The link follows at once."
          {...field('address')}
        />
        <PortFields form={formOver('rs485', values.rs485, (value) => set({ rs485: value }))} />
        <CheckField label="Checksums" wide {...field('checksum')} />
      </FieldGroup>
      {(Object.keys(rs485).length > 0 || values.checksum !== before.checksum) && (
        <Banner tone="warning">
          <strong>Warning:</strong> This takes effect when the module restarts. It then answers no more until the link
          is changed to match.
        </Banner>
      )}
      <FieldGroup legend="To the device behind it (RS-232)">
        <PortFields mayLackLineEnd form={formOver('rs232', values.rs232, (value) => set({ rs232: value }))} />
        <TextField label="Delimiter" required hint="One character." {...field('delimiter')} />
        <TextField label="Identity" {...field('identity')} />
        <CheckField
          label="Buffer what it sends"
          wide
          hint="Turning this off empties the buffer."
          {...field('buffering')}
        />
      </FieldGroup>
      <FieldGroup legend="Watchdog">
        <CheckField label="Go to the safe state when the server falls silent" wide {...watchdog.field('enabled')} />
        {values.watchdog.enabled && (
          <AmountField label="After (ms)" min={100} max={25_500} step={100} {...watchdog.field('timeoutMs')} />
        )}
      </FieldGroup>
    </FormDialog>
  );
}

function PortFields({
  form: { field },
  mayLackLineEnd,
}: {
  form: FormState<ModuleSettings['rs232']>;
  mayLackLineEnd?: boolean;
}): ReactNode {
  return (
    <>
      <SelectField label="Baud rate" options={BAUD_RATES.map((baud) => [baud, String(baud)])} {...field('baud')} />
      <FramingFields field={field} />
      <SelectField
        label="Line end"
        options={mayLackLineEnd ? [...LINE_ENDS, ['none', 'None']] : LINE_ENDS}
        {...field('lineEnd')}
      />
    </>
  );
}
