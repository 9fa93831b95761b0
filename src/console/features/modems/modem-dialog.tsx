import type { ReactNode } from 'react';
import { api, follows, http } from '../../api';
import {
  CheckField,
  FieldGroup,
  FormDialog,
  NumberField,
  SecretField,
  SelectField,
  TextField,
  useForm,
} from '../../kit';
import { LineFields, lineOf, lineValues } from './line-fields';
import type { Modem } from './modem-state';

/** Changes `modem`, or else adds one. */
export function ModemDialog({ modem }: { modem?: Modem }): ReactNode {
  const ports = api.useQuery('get', '/api/v1/serial-ports', {}, follows()).data;
  const presets = api.useQuery('get', '/api/v1/modem-presets', {}, follows()).data?.items ?? [];
  const line = useForm(lineValues(modem?.line));
  const preset = useForm({ preset: '' });
  const { values, field } = useForm({
    name: modem?.name ?? '',
    address: modem?.address ?? '',
    pin: undefined as string | null | undefined,
    number: modem?.number ?? '',
    server: modem?.server ?? '',
    enabled: modem?.enabled ?? true,
    deliveryReports: modem?.deliveryReports ?? true,
    hourlyQuota: modem?.hourlyQuota ?? null,
    dailyQuota: modem?.dailyQuota ?? null,
    balanceCode: modem?.balanceCode ?? '',
    balanceEveryHours: modem?.balanceEveryHours ?? null,
  });

  const save = (): Promise<unknown> => {
    const body = {
      ...values,
      line: lineOf(line.values),
      number: values.number || null,
      balanceCode: values.balanceCode || null,
      // If this is left out, the server chooses a value that suits the address.
      server: values.server === (modem?.server ?? '') ? undefined : values.server || null,
    };
    return modem
      ? http.PATCH('/api/v1/modems/{id}', { params: { path: { id: modem.id } }, body })
      : http.POST('/api/v1/modems', { body });
  };
  const applyPreset = (id: string): void => {
    preset.set({ preset: id });
    const settings = presets.find((candidate) => candidate.id === id)?.settings;
    if (settings) line.set(settings);
  };
  const chosen = presets.find(({ id }) => id === preset.values.preset);
  const found = ports?.items.map(({ path, stablePath }) => stablePath ?? path) ?? [];
  const portHint = `${found.length > 0 ? 'Choose a port' : 'No serial port was found. Type its path'}, or tcp://host:port.`;

  return (
    <FormDialog
      wide
      title={modem ? `Edit ${modem.name}` : 'Add modem'}
      submit={modem ? 'Save' : 'Add modem'}
      done={`${values.name} is saved.`}
      action={save}
    >
      <FieldGroup>
        <TextField label="Name" required wide {...field('name')} />
        <TextField
          label="Port"
          wide
          required
          suggestions={found}
          disabled={modem?.fromSetting}
          hint={modem?.fromSetting ? 'Set by SITEWIRE_MODEM.' : portHint}
          {...field('address')}
        />
        <SelectField
          label="Model"
          hint={chosen ? `Basis: ${chosen.basis}` : 'Fills in the line settings.'}
          options={[
            ['', modem ? 'Keep the settings' : 'Any standard modem'],
            ...presets.map(({ id, name }) => [id, name] as const),
          ]}
          {...preset.field('preset')}
          onChange={applyPreset}
        />
        <SecretField label="SIM PIN" stored={modem?.hasPin} hint="A wrong one is tried only once." {...field('pin')} />
        <TextField label="Own number" type="tel" hint="If the SIM does not tell it." {...field('number')} />
        <TextField label="Server" hint="Only where several servers run." {...field('server')} />
        <CheckField label="In use" wide {...field('enabled')} />
      </FieldGroup>
      <FieldGroup legend="Quotas and balance" folded>
        <NumberField label="Most SMS in an hour" placeholder="No limit" {...field('hourlyQuota')} />
        <NumberField label="Most SMS in a day" placeholder="No limit" {...field('dailyQuota')} />
        <TextField label="Balance code" placeholder="*100#" {...field('balanceCode')} />
        <NumberField
          label="Hours between balance checks"
          placeholder="Only on request"
          {...field('balanceEveryHours')}
        />
        <CheckField label="Ask for delivery reports" wide {...field('deliveryReports')} />
      </FieldGroup>
      <LineFields form={line} />
    </FormDialog>
  );
}
