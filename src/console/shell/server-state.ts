import { useQuery } from '@tanstack/react-query';
import { dataOf, http, type Schema, useLiveUpdates } from '../api';

const ANSWER_MS = 15_000;

export function useServerState(): { lostSince: Date | undefined; warnings: Schema<'Warning'>[] } {
  const silentSince = useLiveUpdates();
  // The event stream can stay alive while requests fail, for example when many tabs use up the browser's connections.
  // This request is repeated after every change, so its failure shows that the others fail too.
  const { data, isError, dataUpdatedAt, errorUpdatedAt } = useQuery({
    queryKey: ['get', '/api/v1/warnings'],
    queryFn: () => dataOf(http.GET('/api/v1/warnings', { signal: AbortSignal.timeout(ANSWER_MS) })),
    refetchInterval: ({ state }) => state.status === 'error' && 2000,
  });
  const unansweredSince = isError ? new Date(dataUpdatedAt || errorUpdatedAt) : undefined;
  return { lostSince: silentSince ?? unansweredSince, warnings: data?.items ?? [] };
}
