import { type ReactNode, useEffect } from 'react';
import { Link, useParams } from 'react-router';
import { ApiError } from '../api';
import type { Tone } from './badge';

interface Titled {
  title: string;
  actions?: ReactNode;
  children?: ReactNode;
}

function useTitle(title: string): void {
  useEffect(() => {
    // The number in brackets is the count of alarms.
    document.title = `${/^\(\d+\) /.exec(document.title)?.[0] ?? ''}${title} · Sitewire`;
  }, [title]);
}

/** The `:id` of the route, as the parameters of a request. */
export function useRouteId(): { params: { path: { id: number } } } {
  return { params: { path: { id: Number(useParams().id) } } };
}

export function MainPage({
  title,
  about,
  parent,
  actions,
  children,
}: Titled & { about?: ReactNode; parent?: [label: string, to: string] }): ReactNode {
  useTitle(title);
  return (
    <>
      <div className="page-head">
        <div>
          {parent && (
            <Link className="parent" to={parent[1]}>
              ‹ {parent[0]}
            </Link>
          )}
          <h1>{title}</h1>
          {about && <div className="about">{about}</div>}
        </div>
        <Toolbar>{actions}</Toolbar>
      </div>
      {children}
    </>
  );
}

/** A page for somebody who is not logged in. */
export function PlainPage({ title, children }: Titled): ReactNode {
  useTitle(title);
  return (
    <main className="plain-page">
      <p className="brand">
        <img src="/icon.svg" alt="" />
        Sitewire
      </p>
      <div className="panel">
        <h1>{title}</h1>
        {children}
      </div>
    </main>
  );
}

export function Panel({ title, actions, children }: Titled): ReactNode {
  return (
    <section className="panel">
      <div className="panel-head">
        <h2>{title}</h2>
        <Toolbar>{actions}</Toolbar>
      </div>
      {children}
    </section>
  );
}

/** Side by side where there is room. */
export function Columns({ children }: { children: ReactNode }): ReactNode {
  return <div className="columns">{children}</div>;
}

export function Toolbar({ children }: { children: ReactNode }): ReactNode {
  return <div className="toolbar">{children}</div>;
}

export function Banner({ tone = 'plain', children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return (
    <div className={`notice ${tone}`} role={tone === 'danger' ? 'alert' : undefined}>
      {children}
    </div>
  );
}

export function Empty({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <div className="empty">
      <strong>{title}</strong>
      {children && <div>{children}</div>}
    </div>
  );
}

function pairs(className: string, values: Record<string, ReactNode>): ReactNode {
  const given = Object.entries(values).filter(([, value]) => value === 0 || Boolean(value));
  return (
    <dl className={className}>
      {given.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** Names with their values. Those without a value are left out. */
export function Facts({ of }: { of: Record<string, ReactNode> }): ReactNode {
  return pairs('facts', of);
}

/** A row of key figures. */
export function Stats({ of }: { of: Record<string, ReactNode> }): ReactNode {
  return pairs('stats', of);
}

/** A token or link to be copied. One click selects all of it. */
export function Secret({ label, value }: { label: string; value: string }): ReactNode {
  return (
    <textarea
      className="mono"
      aria-label={label}
      readOnly
      rows={3}
      value={value}
      onFocus={({ target }) => target.select()}
    />
  );
}

/** Draws a query's data. When a later fetch fails, the last answer stays, below the reason. */
export function Loaded<Data>({
  query: { data, error },
  children,
}: {
  query: { data: Data | undefined; error?: unknown };
  children: (data: Data) => ReactNode;
}): ReactNode {
  const status = error instanceof ApiError ? error.status : undefined;
  const reason = error instanceof Error && error.message;
  if (data === undefined || status === 404)
    return reason ? <Banner tone="danger">{reason}</Banner> : <p className="loading">Loading…</p>;
  return (
    <>
      {reason && status !== 0 && <Banner tone="danger">This could not be brought up to date. {reason}</Banner>}
      {children(data)}
    </>
  );
}
