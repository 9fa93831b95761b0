import type { ReactNode } from 'react';
import { dataOf, http, setSession } from '../api';
import { Form, PlainPage, TextField, useForm } from '../kit';

/** Shown in place of the requested page, without a redirect, so that a link to an alarm still works after the login. */
export function LoginPage(): ReactNode {
  const { values, field } = useForm({ email: '', password: '' });
  return (
    <PlainPage title="Log in">
      <Form submit="Log in" action={() => dataOf(http.POST('/api/v1/session', { body: values })).then(setSession)}>
        <TextField label="E-mail address" inputMode="email" autoComplete="username" required {...field('email')} />
        <TextField label="Password" type="password" autoComplete="current-password" required {...field('password')} />
      </Form>
      <small>
        Lost your password? An administrator can give you a new link, or run <code>sitewire reset-password</code> on the
        server.
      </small>
    </PlainPage>
  );
}
