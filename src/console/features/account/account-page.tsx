import type { ReactNode } from 'react';
import { dataOf, http, setSession } from '../../api';
import { asLabel, Form, MainPage, Panel, TextField, useForm, useSession } from '../../kit';
import { agreedPassword, NewPassword } from './new-password';

const BLANK = { currentPassword: '', password: '', repeated: '' };

export function AccountPage(): ReactNode {
  const { name, role } = useSession();
  const { values, field, set } = useForm(BLANK);
  const change = async (): Promise<void> => {
    const body = { currentPassword: values.currentPassword, password: agreedPassword(values) };
    setSession(await dataOf(http.PUT('/api/v1/session/password', { body })));
    set(BLANK);
  };
  return (
    <MainPage title="Your account" about={`${name} · ${asLabel(role)}`}>
      <Panel title="Password">
        <Form submit="Change password" done="Your password is changed." action={change}>
          <TextField
            label="Present password"
            type="password"
            autoComplete="current-password"
            required
            {...field('currentPassword')}
          />
          <NewPassword field={field} />
        </Form>
      </Panel>
    </MainPage>
  );
}
