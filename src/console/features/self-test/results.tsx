import type { ReactNode } from 'react';
import type { Schema } from '../../api';
import { asLabel, Badge, Empty, Table, Time, type Tone, Toolbar } from '../../kit';

type Result = Schema<'SelfTestResult'>;

const TONES: Record<Result['state'], Tone> = {
  running: 'plain',
  passed: 'quiet',
  missed: 'danger',
  cancelled: 'quiet',
};

function Outcome({ result: { state, late } }: { result: Result }): ReactNode {
  return late ? <Badge tone="warning">Passed late</Badge> : <Badge tone={TONES[state]}>{asLabel(state)}</Badge>;
}

/** One test, stage by stage. */
export function Stages({ result }: { result: Result }): ReactNode {
  const name = result.modemName ?? 'No modem';
  return (
    <div className="stack">
      <Toolbar>
        <strong>{name}</strong> <Outcome result={result} /> <Time at={result.startedAt} />
      </Toolbar>
      <ol className="self-test-stages" aria-label={`Stages of ${name}`}>
        {result.stages.map(({ stage, state, text }) => (
          <li key={stage} className={state === 'not-reached' ? 'muted' : undefined}>
            <strong>{stage === 'set-up' ? 'Set-up' : asLabel(stage)}</strong>{' '}
            {state === 'waiting' && <Badge>Waiting</Badge>}
            {state === 'stopped' && <Badge tone={TONES[result.state]}>Stopped here</Badge>}
            <p>{text}</p>
          </li>
        ))}
      </ol>
      {result.retryAt && (
        <p>
          Next try: <Time at={result.retryAt} />
        </p>
      )}
    </div>
  );
}

function originOf({ attempt, requestedBy }: Result): string {
  return attempt > 1 ? `Try ${attempt}` : (requestedBy ?? 'Timetable');
}

export function ResultList({ results }: { results: Result[] }): ReactNode {
  return (
    <Table
      label="Recent self-tests"
      list={{ items: results }}
      empty={<Empty title="No self-test has run yet" />}
      columns={[
        { title: 'Modem', kind: 'main', width: '12em', cell: ({ modemName }) => modemName ?? 'No modem' },
        { title: 'Started', width: '13em', cell: ({ startedAt }) => <Time at={startedAt} /> },
        { title: 'Origin', kind: 'minor', width: '12em', cell: originOf },
        { title: 'Result', width: '8em', cell: (result) => <Outcome result={result} /> },
        { title: 'Problem', kind: 'prose', cell: ({ problem }) => problem },
      ]}
    />
  );
}
