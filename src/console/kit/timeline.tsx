import type { ReactNode } from 'react';
import { asLabel } from './format';
import { Time } from './time';

interface Happening {
  at: string;
  kind: string;
  actor: string | null;
  text: string | null;
}

export function Timeline({ events }: { events: Happening[] }): ReactNode {
  return (
    <ol className="timeline">
      {events.map(({ at, kind, actor, text }, index) => (
        <li key={index}>
          <small>
            <Time at={at} exact />
          </small>
          <p>
            <strong>{asLabel(kind)}</strong>
            {actor && <span className="muted"> by {actor}</span>}
          </p>
          {text && <p className="message-text">{text}</p>}
        </li>
      ))}
    </ol>
  );
}
