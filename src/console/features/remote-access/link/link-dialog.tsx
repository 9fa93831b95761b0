import { type ReactNode, useState } from 'react';
import { api, ApiError, follows, http, type Schema } from '../../../api';
import { linkViewsOf } from '../../../devices/device-families';
import {
  AmountField,
  CheckField,
  FieldGroup,
  FormDialog,
  formOver,
  NumberField,
  SelectField,
  useForm,
} from '../../../kit';
import { about, type Link } from '../site-link';
import { LINE_FIELDS } from './line-fields';
import { LINE_TYPES, lineOfValues, type LineValues, valuesOfLine } from './line-values';

export function LinkDialog({ site, link }: { site: Schema<'Site'>; link?: Link }): ReactNode {
  const families = api.useQuery('get', '/api/v1/device-families', {}, follows()).data?.items;
  const types = (families?.find(({ kind }) => kind === site.kind)?.lineTypes ?? []) as LineValues['type'][];
  const [isShared, setShared] = useState(false);
  const { values, field, set } = useForm({
    line: valuesOfLine(link?.line),
    device: link?.device ?? {},
    pollSeconds: link?.pollSeconds ?? null,
    enabled: link?.enabled ?? true,
    changeSharedLine: false,
  });
  const line = formOver('line', values.line, (changed) => set({ line: changed }));
  const LineFields = LINE_FIELDS[values.line.type];
  const { DeviceFields } = linkViewsOf(site.kind);
  const save = async (): Promise<void> => {
    try {
      await http.PUT('/api/v1/sites/{id}/link', {
        ...about({ siteId: site.id }),
        body: { ...values, line: lineOfValues(values.line) },
      });
    } catch (error) {
      if (error instanceof ApiError && error.fields.some((each) => each.field === 'changeSharedLine')) setShared(true);
      throw error;
    }
  };
  return (
    <FormDialog wide title={`Link to ${site.name}`} submit="Save" done="The link is saved." action={save}>
      <FieldGroup legend="Line">
        <SelectField
          label="Reached by"
          options={types.map((type) => [type, LINE_TYPES[type]])}
          {...line.field('type')}
        />
        <LineFields {...line} />
      </FieldGroup>
      <FieldGroup legend="Device">
        <DeviceFields
          device={values.device}
          hasPassword={link?.hasPassword ?? false}
          onChange={(device) => set({ device })}
        />
      </FieldGroup>
      <FieldGroup legend="Timing">
        <AmountField label="Baud rate" hint="Of the device’s serial port." {...line.field('baudRate')} />
        <NumberField label="Time-out (ms)" placeholder="As usual" {...line.field('timeoutMs')} />
        <NumberField
          label="Poll every (s)"
          placeholder="As in the profile"
          hint={values.line.type === 'dial-up' && 'Each poll is a call.'}
          {...field('pollSeconds')}
        />
      </FieldGroup>
      <CheckField label="Enabled" {...field('enabled')} />
      {isShared && <CheckField label="Change the line for all its sites" {...field('changeSharedLine')} />}
    </FormDialog>
  );
}
