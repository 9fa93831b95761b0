import { type ReactNode, useState } from 'react';
import { http } from '../../api';
import { CommandDialog } from '../../features/remote-access/session/command-dialog';
import { DevicePanel } from '../../features/remote-access/session/device-panel';
import { useDevice } from '../../features/remote-access/session/use-device';
import { usePoints } from '../../features/remote-access/session/use-points';
import { about, type LinkProps } from '../../features/remote-access/site-link';
import { DialogButton, FieldGroup, Form, Panel, Table, TextField, useCan, useForm } from '../../kit';
import { A98, describeValue, NO_PARAMETER, ParameterFields, parameterNameOf, TYPES } from './parameter-fields';
import { read, readEach } from './reading';

export function ParametersTab({ link }: LinkProps): ReactNode {
  const { values, field } = useForm(NO_PARAMETER);
  const [added, setAdded] = useState<string[]>([]);
  const points = usePoints(link).filter(({ source }) => !/^collected/i.test(source));
  const names = [...new Set([...added, ...points.map(({ source }) => source)])];
  const add = async (): Promise<void> => {
    // The parameter is read once first, so that a typing mistake is shown at its field and is not added to the list.
    await read(link, parameterNameOf(values));
    setAdded([parameterNameOf(values), ...added]);
  };
  const labelOf = (name: string): string | undefined => {
    const point = points.find(({ source }) => source === name);
    return point?.label ?? point?.field;
  };
  return (
    <>
      <Panel title="Read a parameter">
        <Form submit="Read" action={add}>
          <FieldGroup>
            <ParameterFields field={field} name="parameters" />
          </FieldGroup>
        </Form>
      </Panel>
      {names.length > 0 && <Parameters link={link} names={names} labelOf={labelOf} />}
    </>
  );
}

function Parameters({
  link,
  names,
  labelOf,
}: LinkProps & { names: string[]; labelOf: (name: string) => string | undefined }): ReactNode {
  const can = useCan();
  return (
    <DevicePanel title="Parameters" query={useDevice(link, ['parameters', names], () => readEach(link, names))}>
      {(items) => (
        <Table
          label="Parameters"
          list={{ items }}
          empty={null}
          columns={[
            {
              title: 'Parameter',
              kind: 'main',
              cell: ({ id }) => (
                <>
                  <strong>{id}</strong>
                  <small>{labelOf(id)}</small>
                </>
              ),
            },
            { title: 'Value', cell: ({ value, refusal }) => refusal ?? describeValue(value) },
            can('administrator') && {
              title: 'Actions',
              kind: 'actions',
              cell: ({ id, value, refusal }) =>
                !refusal && (
                  <DialogButton
                    dialog={
                      <WriteDialog link={link} parameter={id} before={value === null ? '' : describeValue(value)} />
                    }
                  >
                    Change
                  </DialogButton>
                ),
            },
          ]}
        />
      )}
    </DevicePanel>
  );
}

export function WriteDialog({
  link,
  parameter,
  before,
  example,
}: LinkProps & { parameter: string; before: string; example?: string }): ReactNode {
  const [value, setValue] = useState(before);
  const type = TYPES.find((each) => parameter.endsWith(`:${each.type}`)) ?? TYPES[0];
  const body = { values: [{ parameter, value }] };
  return (
    <CommandDialog
      question={`Write ${parameter} at ${link.siteName}?`}
      submit="Write"
      send={(headers) => http.POST(`${A98}/write`, { ...about(link), headers, body })}
    >
      <TextField
        label="New value"
        name="values"
        required
        hint={`Such as ${example ?? type?.example ?? ''}.`}
        value={value}
        onChange={setValue}
      />
    </CommandDialog>
  );
}
