import { QueryClient, queryOptions } from '@tanstack/react-query';
import createFetchClient from 'openapi-fetch';
import createQueryClient from 'openapi-react-query';
import type { components, paths } from './schema';

export type Schema<Name extends keyof components['schemas']> = components['schemas'][Name];
export type Body<Path extends keyof paths, Method extends 'post' | 'put' | 'patch'> =
  NonNullable<paths[Path][Method]> extends { requestBody?: { content: { 'application/json': infer Json } } }
    ? Json
    : never;

export class ApiError extends Error {
  constructor(
    /** 0 when no answer came. */
    readonly status: number,
    message: string,
    readonly fields: Schema<'Problem'>['errors'] = [],
  ) {
    super(message);
  }
}

export const queryClient = new QueryClient({
  defaultOptions: {
    // The browser's idea of being offline says nothing about a server on the same network.
    queries: { retry: false, networkMode: 'always' },
    mutations: { networkMode: 'always' },
  },
});

/** Throws an `ApiError` for every failure. */
export const http = createFetchClient<paths>();
/** `api.useQuery('get', path)` gives data that keeps itself up to date. */
export const api = createQueryClient(http);

export const sessionQuery = queryOptions({
  queryKey: ['session'],
  queryFn: async (): Promise<Schema<'Session'> | null> => {
    try {
      return await dataOf(http.GET('/api/v1/session'));
    } catch (error) {
      if (error instanceof ApiError && error.status === 401) return null;
      throw error;
    }
  },
  meta: { tables: ['users'] },
});

export function setSession(session: Schema<'Session'> | null): void {
  queryClient.setQueryData(sessionQuery.queryKey, session);
  // The next person at this screen may be allowed to see less.
  if (!session) queryClient.removeQueries({ queryKey: ['get'] });
}

export async function dataOf<Data>(request: Promise<{ data?: Data }>): Promise<Data> {
  const { data } = await request;
  if (data === undefined) throw new ApiError(0, "The server's answer was empty.");
  return data;
}

/** Fetches all that is on screen again. */
export function refresh(): void {
  void queryClient.invalidateQueries({ queryKey: ['get'] });
}

function adviceOn({ method, headers }: Request): string {
  if (method === 'GET') return '';
  if (headers.has('Idempotency-Key')) return ' Try again in this dialog: it will not be sent twice.';
  return ' Check whether this was carried out before you try again.';
}

http.use({
  onRequest({ request }) {
    const token = queryClient.getQueryData(sessionQuery.queryKey)?.csrfToken;
    if (token && request.method !== 'GET') request.headers.set('X-CSRF-Token', token);
  },
  async onResponse({ response, schemaPath }) {
    if (response.ok) return;
    if (response.status === 401 && !schemaPath.startsWith('/api/v1/session')) setSession(null);
    const problem = (await response.json().catch(() => ({}))) as Partial<Schema<'Problem'>>;
    throw new ApiError(response.status, problem.detail ?? `The server answered ${response.status}.`, problem.errors);
  },
  onError({ request }) {
    return new ApiError(0, `The server did not answer.${adviceOn(request)}`);
  },
});

export type Site = Schema<'Site'>;
