import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { dataOf, http, type Schema } from '../../api';
import {
  ActionButton,
  Badge,
  Banner,
  DialogButton,
  FormDialog,
  SelectField,
  TextField,
  type Tone,
  useForm,
} from '../../kit';

export type Command = Schema<'Command'>;

export const COMMAND_STATE_LOOKS: Record<Command['state'], [label: string, tone: Tone]> = {
  queued: ['Queued', 'plain'],
  sent: ['Sent', 'plain'],
  delivered: ['Delivered', 'plain'],
  confirmed: ['Confirmed', 'quiet'],
  rejected: ['Rejected', 'danger'],
  denied: ['Denied', 'danger'],
  unanswered: ['Unanswered', 'warning'],
  unknown: ['Outcome unknown', 'warning'],
  failed: ['Failed', 'danger'],
  cancelled: ['Cancelled', 'quiet'],
};

export function CommandStateBadge({ command: { state, decidedBy } }: { command: Command }): ReactNode {
  const [label, tone] = COMMAND_STATE_LOOKS[state];
  return <Badge tone={decidedBy ? 'quiet' : tone}>{label}</Badge>;
}

export function CommandActions({ command }: { command: Command }): ReactNode {
  const { id, state, decidedBy } = command;
  if (state === 'queued') {
    const cancel = (): Promise<unknown> => http.POST('/api/v1/commands/{id}/cancel', { params: { path: { id } } });
    return (
      <ActionButton needs="operator" action={cancel} done="The command is cancelled.">
        Cancel command
      </ActionButton>
    );
  }
  const isOpen = (state === 'unknown' || state === 'unanswered') && !decidedBy;
  return (
    isOpen && (
      <DialogButton needs="operator" dialog={<DecisionDialog command={command} />}>
        Decide
      </DialogButton>
    )
  );
}

type Decision = 'done' | 'not-done' | 'send-again';

function DecisionDialog({ command: { id, siteName, summary, problem } }: { command: Command }): ReactNode {
  const navigate = useNavigate();
  const {
    values: { decision, comment },
    field,
  } = useForm({ decision: null as Decision | null, comment: '' });
  const decide = async (): Promise<void> => {
    if (!decision) return;
    const body = { decision, comment: comment || undefined };
    const standing = await dataOf(http.POST('/api/v1/commands/{id}/decide', { params: { path: { id } }, body }));
    if (standing.id !== id) await navigate(`/commands/${standing.id}`);
  };
  return (
    <FormDialog
      title={`Did ${siteName} carry out “${summary}”?`}
      submit={decision === 'send-again' ? 'Send again' : 'Record'}
      action={decide}
    >
      <p>{problem} Look at the site&apos;s values, or ask somebody there.</p>
      <SelectField
        label="Decision"
        required
        options={[
          [null, 'Choose…'],
          ['done', 'It was carried out'],
          ['not-done', 'It was not carried out'],
          ['send-again', 'Send it again'],
        ]}
        {...field('decision')}
      />
      {decision === 'send-again' && (
        <Banner tone="warning">If the first one did arrive, {siteName} carries it out twice.</Banner>
      )}
      <TextField label="Comment (optional)" {...field('comment')} />
    </FormDialog>
  );
}
