import { type ReactNode, useState } from 'react';
import { api, dataOf, http, type Schema } from '../../api';
import { asLabel, Banner, Dialog, Form, Loaded, SelectField, useForm } from '../../kit';

type Channel = Schema<'TestNotice'>['channel'];

export function TestNoticeDialog({ contact: { id, name, email, phone } }: { contact: Schema<'Contact'> }): ReactNode {
  const options: [Channel, string][] = [];
  if (email) options.push(['email', `E-mail to ${email}`]);
  if (phone) options.push(['sms', `SMS to ${phone}`], ['ring', `Ring ${phone}`]);
  const { values, field } = useForm({ channel: options[0]?.[0] ?? 'email' });
  const [sent, setSent] = useState<Schema<'TestNotice'>>();
  const send = (): Promise<void> =>
    dataOf(http.POST('/api/v1/contacts/{id}/test-notices', { params: { path: { id } }, body: values })).then(setSent);
  return (
    <Dialog title={`Test notice to ${name}`}>
      <Form submit="Send test" action={send}>
        <SelectField label="By" options={options} {...field('channel')} />
      </Form>
      <div role="status">{sent && <Outcome id={id} noticeId={sent.id} />}</div>
    </Dialog>
  );
}

function Outcome(path: { id: number; noticeId: number }): ReactNode {
  return (
    <Loaded query={api.useQuery('get', '/api/v1/contacts/{id}/test-notices/{noticeId}', { params: { path } })}>
      {({ state, problem }) => (
        <Banner tone={problem ? 'warning' : 'plain'}>
          <strong>{asLabel(state)}.</strong> {problem}
        </Banner>
      )}
    </Loaded>
  );
}
