import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect, useState } from 'react';
import { Link } from 'react-router';
import { ApiError, type Body, dataOf, follows, http, type Schema } from '../../api';
import { asLabel, Badge, Banner, Empty, formatTime, Lcd, Panel } from '../../kit';

type Request = Body<'/api/v1/profiles/try', 'post'>;
const TYPING_MS = 300;

function attempt(request: () => Request): { request?: Request; problem?: string } {
  try {
    return { request: request() };
  } catch (error) {
    if (error instanceof ApiError) return { problem: error.message };
    throw error;
  }
}

/** `profile.screens.0.fields.level` becomes "Screens 1 › fields › level". */
function inPlainWords(error: Error): string[] {
  if (!(error instanceof ApiError) || error.fields.length === 0) return [error.message];
  return error.fields.map(({ field, message }) => {
    const path = field
      .replace(/^profile\./, '')
      .replace(/s[.[](\d+)]?/g, (_, index: string) => ` ${Number(index) + 1}`);
    return `${asLabel(path.replaceAll('.', ' › '))}: ${message}`;
  });
}

/**
 * Shows how the profile would read recent messages, again whenever the typing pauses. Those of the screen `about` come
 * first.
 */
export function TrialPanel({ request, about }: { request: () => Request; about?: string }): ReactNode {
  const typed = JSON.stringify(attempt(request));
  const [settled, setSettled] = useState(typed);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(typed), TYPING_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  const { data, error } = useQuery({
    queryKey: ['trial', settled],
    queryFn: () => {
      const { request: body, problem } = JSON.parse(settled) as ReturnType<typeof attempt>;
      return body ? dataOf(http.POST('/api/v1/profiles/try', { body })) : Promise.reject(new Error(problem));
    },
    placeholderData: keepPreviousData,
    gcTime: 0,
    ...follows('messages'),
  });
  const rankOf = ({ screen, recognised }: Schema<'TriedMessage'>): number =>
    screen === about ? 0 : recognised ? 2 : 1;
  const items = error ? undefined : data?.items.toSorted((one, other) => rankOf(one) - rankOf(other));
  const score = items?.length
    ? `${items.filter(({ recognised }) => recognised).length} of ${items.length} recognised`
    : '';
  return (
    <Panel title="What recent messages would give" actions={<strong role="status">{score}</strong>}>
      {error && (
        <Banner tone="warning">
          {inPlainWords(error).map((line) => (
            <p key={line}>{line}</p>
          ))}
        </Banner>
      )}
      {items?.length === 0 && <Empty title="No stored messages to try it on" />}
      <ul className="trial">
        {items?.map(({ messageId, siteName, at, rows, text, recognised, screen, values, alarms }) => (
          <li key={messageId} data-recognised={recognised}>
            {rows ? <Lcd rows={rows} small /> : <p className="message-text">{text}</p>}
            <div>
              <Link to={`/messages/${messageId}`} target="_blank" title={siteName ?? undefined}>
                <small>{formatTime(at)}</small>
              </Link>{' '}
              {recognised ? screen && <Badge>{screen}</Badge> : <Badge tone="warning">Unrecognised</Badge>}
              <p>
                {values.map(({ field, value, problem }) => (
                  <span key={field}>
                    {field}{' '}
                    {value === null ? <span className="field-error">{problem}</span> : <strong>{value}</strong>}{' '}
                  </span>
                ))}
              </p>
              {alarms.map((name) => (
                <Badge key={name} tone="danger">
                  Alarm: {name}
                </Badge>
              ))}
            </div>
          </li>
        ))}
      </ul>
    </Panel>
  );
}
