import { type ReactNode, useEffect } from 'react';
import { Link } from 'react-router';
import { api, dataOf, type OnceHeaders, type Schema, useOnceHeaders } from '../../../api';
import { asLabel, Banner, Button, Dialog, DialogButton, FormDialog, Toolbar, useDialogs } from '../../../kit';
import { readAgain } from './use-device';

type Command = Schema<'CommandDetail'>;

interface CommandProps {
  /** Names the action and the site. */
  question: string;
  submit: string;
  send: (headers: OnceHeaders) => Promise<{ data?: Command }>;
  children?: ReactNode;
}

/** Asks before a command goes to the device, and then follows it to its outcome. */
export function CommandDialog({ question, submit, send, children }: CommandProps): ReactNode {
  const { open } = useDialogs();
  const headers = useOnceHeaders();
  return (
    <FormDialog
      title={question}
      submit={submit}
      action={async () => open(<Outcome queued={await dataOf(send(headers))} />)}
    >
      {children}
    </FormDialog>
  );
}

export function CommandButton({ label, ...command }: CommandProps & { label?: string }): ReactNode {
  return (
    <DialogButton needs="administrator" aria-label={label} dialog={<CommandDialog {...command} />}>
      {command.submit}
    </DialogButton>
  );
}

export function SwitchButton({
  name,
  siteName,
  to,
  send,
}: { name: string; siteName: string; to: boolean } & Pick<CommandProps, 'send'>): ReactNode {
  const position = to ? 'on' : 'off';
  return (
    <CommandButton
      label={`Switch ${position} ${name}`}
      question={`Switch ${name} ${position} at ${siteName}?`}
      submit={`Switch ${position}`}
      send={send}
    >
      <p>It is written to the device at once, and may move machinery.</p>
    </CommandButton>
  );
}

function Outcome({ queued }: { queued: Command }): ReactNode {
  const { close } = useDialogs();
  const { id, siteName, summary, state, problem } =
    api.useQuery('get', '/api/v1/commands/{id}', { params: { path: { id: queued.id } } }).data ?? queued;
  const isUnderWay = state === 'queued' || state === 'sent';
  useEffect(() => {
    if (!isUnderWay) readAgain();
  }, [isUnderWay]);
  return (
    <Dialog title={`Command to ${siteName}`}>
      <code>{summary}</code>
      <div aria-live="polite">
        <Banner tone={isUnderWay || state === 'confirmed' ? 'plain' : 'danger'}>
          <strong>{isUnderWay ? 'Waiting for the device…' : `${asLabel(state)}.`}</strong> {problem}
        </Banner>
      </div>
      <Toolbar>
        <Button variant="primary" onClick={close}>
          Back to the session
        </Button>
        <Link to={`/commands/${id}`} onClick={close}>
          Timeline
        </Link>
      </Toolbar>
    </Dialog>
  );
}
