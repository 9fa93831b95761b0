import { type ReactNode, useState } from 'react';
import { dataOf, http } from '../../api';
import { about, type LinkProps } from '../../features/remote-access/site-link';
import { AmountField, Columns, FieldGroup, Form, Panel, Table, useForm } from '../../kit';
import { A98, describeValue, NO_PARAMETER, ParameterFields, parameterNameOf } from './parameter-fields';

export function ArchivesTab({ link }: LinkProps): ReactNode {
  const parameter = useForm(NO_PARAMETER);
  const range = useForm({ first: 0, count: 24 });
  const [archive, setArchive] = useState<{ name: string; items: { id: number; value: string }[] }>();
  const read = async (): Promise<void> => {
    setArchive(undefined);
    const body = { parameter: parameterNameOf(parameter.values), ...range.values };
    const { first, values } = await dataOf(http.POST(`${A98}/read-archive`, { ...about(link), body }));
    setArchive({
      name: body.parameter,
      items: values.map((value, index) => ({ id: first + index, value: describeValue(value) })),
    });
  };
  return (
    <Columns>
      <Panel title="Read an archive">
        <Form submit="Read" action={read}>
          <FieldGroup>
            <ParameterFields field={parameter.field} name="parameter" isArray />
            <AmountField label="First index" min={0} {...range.field('first')} />
            <AmountField label="Entries" min={1} max={3000} {...range.field('count')} />
          </FieldGroup>
        </Form>
      </Panel>
      {archive && (
        <Panel title={`Archive ${archive.name}`}>
          <Table
            label="Archive"
            list={archive}
            empty={null}
            columns={[
              { title: 'Index', cell: ({ id }) => id },
              { title: 'Value', kind: 'number', cell: ({ value }) => value },
            ]}
          />
        </Panel>
      )}
    </Columns>
  );
}
