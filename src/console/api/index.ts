export {
  api,
  ApiError,
  type Body,
  dataOf,
  http,
  queryClient,
  refresh,
  type Schema,
  type Site,
  sessionQuery,
  setSession,
} from './client';
export { follows, useLiveUpdates } from './live';
export { type OnceHeaders, useOnceHeaders } from './once';
export { type Paged, useAll, usePaged } from './paged';
