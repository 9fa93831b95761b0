import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useEffect } from 'react';
import { ApiError, type Schema } from '../../../api';
import type { Link, LinkProps } from '../site-link';

export interface SessionProps extends LinkProps {
  session: Schema<'LinkSession'>;
}

const FOLLOW_MS = 2000;
const changes = new EventTarget();

/** The reason why the device refused a request. Any other error is thrown again. */
export function refusalIn(error: unknown): string {
  if (error instanceof ApiError && error.status === 409) return error.message;
  throw error;
}

/** Reads all that is on screen from the device again. */
export function readAgain(): void {
  changes.dispatchEvent(new Event('change'));
}

/**
 * Reads from the device itself, so the console's live updates leave it alone. `follow` repeats the reading, but not
 * in a call: that would keep the call from ending, and redial when it has.
 */
export function useDevice<Data>(
  link: Link,
  subject: unknown[],
  read: () => Promise<Data>,
  follow = false,
): UseQueryResult<Data> {
  const query = useQuery({
    queryKey: ['device', link.siteId, ...subject],
    queryFn: read,
    staleTime: 'static',
    gcTime: 0,
    refetchInterval: follow && link.line.type !== 'dial-up' && FOLLOW_MS,
  });
  const { refetch } = query;
  useEffect(() => {
    const listener = (): void => void refetch();
    changes.addEventListener('change', listener);
    return () => changes.removeEventListener('change', listener);
  }, [refetch]);
  return query;
}
