import { type ReactNode, useState } from 'react';
import { dataOf, http } from '../../api';
import { about, type LinkProps } from '../../features/remote-access/site-link';
import {
  ActionButton,
  Badge,
  Banner,
  Columns,
  Empty,
  Facts,
  FieldGroup,
  Form,
  FormDialog,
  Panel,
  SelectField,
  Table,
  TextField,
  useCan,
  useDialogs,
  useForm,
} from '../../kit';
import { MODULE } from './module';

interface Entry {
  kind: 'Sent' | 'Answer' | 'From the buffer';
  text: string;
  hex?: string;
  overflowed?: boolean;
}

const ANSWERS = [
  ['', 'Do not wait for one'],
  ['\r', 'Ends with CR'],
  ['\n', 'Ends with LF'],
  ['\r\n', 'Ends with CR LF'],
  ['other', 'Ends with other text'],
] as const;

export function PassThroughTab({ link }: LinkProps): ReactNode {
  const { values, field } = useForm({ data: '', ending: '', answerEndsWith: '' });
  const { open } = useDialogs();
  const [items, setItems] = useState<Entry[]>([]);
  const note = (entry: Entry): void => setItems((before) => [entry, ...before]);
  const send = async (): Promise<void> => {
    const ending = values.ending === 'other' ? values.answerEndsWith : values.ending;
    const body = { data: values.data, answerEndsWith: ending || undefined };
    const { answer } = await dataOf(http.POST(`${MODULE}/pass-through`, { ...about(link), body }));
    note({ kind: 'Sent', text: body.data });
    if (answer) note({ kind: 'Answer', ...answer });
  };
  const confirm = (): void =>
    open(
      <FormDialog title={`Send this to the device behind the module at ${link.siteName}?`} submit="Send" action={send}>
        <Facts of={{ Data: <code>{values.data}</code> }} />
        <p>Sitewire cannot tell what it means to that device. It may move machinery.</p>
      </FormDialog>,
    );
  const takeBuffer = async (): Promise<void> =>
    note({
      kind: 'From the buffer',
      ...(await dataOf(http.POST(`${MODULE}/read-buffer`, { ...about(link), body: {} }))),
    });
  if (!useCan()('administrator'))
    return <Banner>Only an administrator can write to the device behind the module.</Banner>;
  return (
    <Columns>
      <Panel title="To the device behind the module">
        <Form submit="Review" action={confirm}>
          <FieldGroup>
            <TextField label="Data" required wide {...field('data')} />
            <SelectField
              label="Answer"
              wide
              options={ANSWERS}
              hint="With buffering on, take the answer from the buffer instead."
              {...field('ending')}
            />
            {values.ending === 'other' && <TextField label="Ends with" required {...field('answerEndsWith')} />}
          </FieldGroup>
        </Form>
      </Panel>
      <Panel title="Exchanged" actions={<ActionButton action={takeBuffer}>Take from the buffer</ActionButton>}>
        <Table
          label="Exchanged data"
          list={{ items }}
          empty={
            <Empty title="Nothing yet">
              What is taken from the buffer is gone from the module, and stays here only until you leave.
            </Empty>
          }
          columns={[
            {
              title: 'What',
              kind: 'main',
              width: '11em',
              cell: ({ kind, overflowed }) => (
                <>
                  {kind} {overflowed && <Badge tone="warning">Overflowed</Badge>}
                </>
              ),
            },
            {
              title: 'Data',
              kind: 'prose',
              cell: ({ text, hex }) => (
                <>
                  {text ? <code>{text}</code> : 'Nothing'}
                  <small className="mono">{hex}</small>
                </>
              ),
            },
          ]}
        />
      </Panel>
    </Columns>
  );
}
