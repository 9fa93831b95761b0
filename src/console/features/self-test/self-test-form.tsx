import type { ReactNode } from 'react';
import { http, type Schema } from '../../api';
import { CheckField, Form, LinesField, TextField, useForm } from '../../kit';

export function SelfTestForm({ selfTest }: { selfTest: Schema<'SelfTest'> }): ReactNode {
  const { enabled, times, email, timeZone, recipient } = selfTest;
  const { values, field } = useForm({ enabled, times, email: email ?? '' });
  const body = { ...values, email: values.email || null };
  return (
    <Form submit="Save" done="The self-test is saved." action={() => http.PATCH('/api/v1/self-test', { body })}>
      <CheckField
        label="Run the self-test every day"
        hint="Each test costs one SMS for each modem. After a miss it is tried up to three more times."
        {...field('enabled')}
      />
      <LinesField
        label="Times"
        required
        separators={/[\s,;]+/}
        hint={`Up to four, such as 09:00, one on each line. The time zone is ${timeZone}.`}
        {...field('times')}
      />
      <TextField
        label="Mail to"
        type="email"
        placeholder={email === null ? (recipient ?? undefined) : undefined}
        hint="If empty, a person of the default escalation policy."
        {...field('email')}
      />
    </Form>
  );
}
