import type { ReactNode } from 'react';
import { dataOf, http } from '../../api';
import { CommandDialog } from '../../features/remote-access/session/command-dialog';
import { DevicePanel } from '../../features/remote-access/session/device-panel';
import { useDevice } from '../../features/remote-access/session/use-device';
import { about, type Link, type LinkProps } from '../../features/remote-access/site-link';
import { DialogButton, FieldGroup, NumberField, Table, TextField, useCan, useForm } from '../../kit';
import { A98, describeValue } from './parameter-fields';
import { WriteDialog } from './parameters-tab';
import { readEach } from './reading';

/** Where the adapter gets one alarm input from. `module` is null if the input is not in use. */
interface Source {
  id: number;
  module: number | null;
  parameter: string;
}

const INPUT_COUNT = 32;
const NO_MODULE = 0xff;
const NO_PARAMETER = 'FFFF';

const SMS_SETTINGS: Record<string, { label: string; example: string }> = {
  '0611:text': { label: 'Number', example: '+4915112345678' },
  '0612:text': { label: 'Text', example: 'Boiler house 4, in Latin letters' },
  '0610:bits': { label: 'Inputs that it shows', example: '0,5,31, or - for none' },
};

async function readSources(link: Link): Promise<Source[]> {
  const readArray = async (parameter: string): Promise<number[]> => {
    const body = { parameter, first: 0, count: INPUT_COUNT };
    return (await dataOf(http.POST(`${A98}/read-archive`, { ...about(link), body }))).values.map(Number);
  };
  const modules = await readArray('F030');
  const parameters = await readArray('F031');
  return modules.map((module, id) => {
    const parameter = (parameters[id] ?? 0).toString(16).toUpperCase().padStart(4, '0');
    // The adapter skips the modules 00 and FF, and the parameters FF00 to FFFF.
    const isUsed = module !== 0 && module !== NO_MODULE && !parameter.startsWith('FF');
    return isUsed ? { id, module, parameter } : { id, module: null, parameter: '' };
  });
}

export function AlarmSetUpTab({ link }: LinkProps): ReactNode {
  const can = useCan();
  const sms = useDevice(link, ['alarm-sms'], () => readEach(link, Object.keys(SMS_SETTINGS)));
  const sources = useDevice(link, ['alarm-sources'], () => readSources(link));
  return (
    <>
      <DevicePanel title="Alarm SMS" query={sms}>
        {(items) => (
          <Table
            label="Alarm SMS"
            list={{ items }}
            empty={null}
            columns={[
              { title: 'Setting', kind: 'main', cell: ({ id }) => <strong>{SMS_SETTINGS[id]?.label}</strong> },
              {
                title: 'Value',
                kind: 'prose',
                cell: ({ id, value, refusal }) =>
                  refusal ??
                  (id.endsWith(':bits') ? describeValue(value).replaceAll(',', ', ') : describeValue(value) || 'None'),
              },
              can('administrator') && {
                title: 'Actions',
                kind: 'actions',
                cell: ({ id, value, refusal }) =>
                  !refusal && (
                    <DialogButton
                      aria-label={`Change ${SMS_SETTINGS[id]?.label ?? id}`}
                      dialog={
                        <WriteDialog
                          link={link}
                          parameter={id}
                          before={describeValue(value)}
                          example={SMS_SETTINGS[id]?.example}
                        />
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
      <DevicePanel title="Sources of the inputs" query={sources}>
        {(items) => (
          <Table
            label="Sources of the inputs"
            list={{ items }}
            empty={null}
            columns={[
              { title: 'Input', kind: 'main', cell: ({ id }) => <strong>Input {id}</strong> },
              {
                title: 'Source',
                cell: ({ module, parameter }) => (module === null ? 'Not in use' : `${parameter} of module ${module}`),
              },
              can('administrator') && {
                title: 'Actions',
                kind: 'actions',
                cell: (source) => (
                  <DialogButton
                    aria-label={`Change input ${source.id}`}
                    dialog={<SourceDialog link={link} source={source} />}
                  >
                    Change
                  </DialogButton>
                ),
              },
            ]}
          />
        )}
      </DevicePanel>
    </>
  );
}

function SourceDialog({ link, source }: LinkProps & { source: Source }): ReactNode {
  const { values, field } = useForm({ module: source.module, parameter: source.parameter });
  const isUsed = values.module !== null;
  const body = {
    values: [
      { parameter: `F031[${source.id}]`, value: `0x${isUsed ? values.parameter.trim() : NO_PARAMETER}` },
      { parameter: `F030[${source.id}]`, value: values.module ?? NO_MODULE },
    ],
  };
  return (
    <CommandDialog
      question={`Change the source of input ${source.id} at ${link.siteName}?`}
      submit="Write"
      send={(headers) => http.POST(`${A98}/write`, { ...about(link), headers, body })}
    >
      <FieldGroup>
        <NumberField
          label="Module"
          min={1}
          max={254}
          step={1}
          placeholder="Not in use"
          {...field('module')}
          name="values.1"
        />
        <TextField
          label="Parameter"
          required={isUsed}
          disabled={!isUsed}
          hint="A bit of that module: four hex digits."
          {...field('parameter')}
          name="values.0"
        />
      </FieldGroup>
    </CommandDialog>
  );
}
