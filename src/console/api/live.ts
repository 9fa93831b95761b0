import type { Query } from '@tanstack/react-query';
import { useEffect, useState } from 'react';
import { queryClient } from './client';

const THROTTLE_MS = 1000;
// The server sends a heartbeat every 5 s.
const SILENCE_MS = 12_000;
// The server ends each stream after some minutes, which is no loss if the next one opens at once.
const GRACE_MS = 3000;
const RETRY_MS = 1000;
// Some answers change with time alone.
const REFRESH_MS = 60_000;
const ANY = '*';

type Timer = ReturnType<typeof setTimeout> | undefined;

/** Options for a costly query: only changes to these tables fetch it again. Others follow every change. */
export function follows(...tables: string[]): { meta: { tables: string[] } } {
  return { meta: { tables } };
}

function throttledRefetch(): (tables: string[]) => void {
  const changed = new Set<string>();
  let running = false;
  const run = async (): Promise<void> => {
    running = true;
    while (changed.size > 0) {
      const tables = new Set(changed);
      changed.clear();
      const predicate = ({ meta }: Query): boolean =>
        tables.has(ANY) || !Array.isArray(meta?.tables) || meta.tables.some((table: string) => tables.has(table));
      // A request that is still running may have read its data before the change.
      if (queryClient.isFetching({ predicate }) > 0) for (const table of tables) changed.add(table);
      // Not awaited: one request that hangs must not hold up the alarm list.
      void queryClient.invalidateQueries({ predicate }, { cancelRefetch: false });
      await new Promise((resolve) => setTimeout(resolve, THROTTLE_MS));
    }
    running = false;
  };
  return (tables) => {
    for (const table of tables) changed.add(table);
    if (!running) void run();
  };
}

function followChanges(report: (lostSince: Date | undefined) => void): () => void {
  const refetch = throttledRefetch();
  let source: EventSource;
  let heardAt = new Date();
  let silence: Timer;
  let grace: Timer;
  let retry: Timer;

  const reconnect = (graceMs: number): void => {
    source.close();
    clearTimeout(silence);
    grace ??= setTimeout(() => report(heardAt), graceMs);
    retry = setTimeout(connect, RETRY_MS);
  };
  const expectHeartbeat = (): void => {
    clearTimeout(silence);
    silence = setTimeout(() => reconnect(0), SILENCE_MS);
  };
  const connect = (): void => {
    let isFirst = true;
    source = new EventSource('/api/v1/changes');
    source.onmessage = ({ data }: MessageEvent<string>) => {
      heardAt = new Date();
      clearTimeout(grace);
      grace = undefined;
      report(undefined);
      expectHeartbeat();
      refetch(isFirst ? [ANY] : (JSON.parse(data) as string[]));
      isFirst = false;
    };
    source.onerror = () => {
      // The server was reached but refused the stream, so the login may have ended.
      if (source.readyState === EventSource.CLOSED) refetch(['users']);
      reconnect(GRACE_MS);
    };
    expectHeartbeat();
  };

  connect();
  const net = setInterval(() => refetch([ANY]), REFRESH_MS);
  return () => {
    source.close();
    for (const timer of [silence, grace, retry, net]) clearTimeout(timer);
  };
}

/**
 * Keeps the queries on screen up to date. While the connection is lost, gives the time when the server was last heard.
 */
export function useLiveUpdates(): Date | undefined {
  const [lostSince, setLostSince] = useState<Date>();
  useEffect(() => followChanges(setLostSince), []);
  return lostSince;
}
