import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { type Body, dataOf, follows, http } from '../../api';

export type ProfileDocument = Body<'/api/v1/profiles', 'post'>;
export type ProfileScreen = NonNullable<ProfileDocument['screens']>[number];
export type Rule = NonNullable<ProfileDocument['alarms']>[number];

export interface StoredProfile {
  id: number;
  revision: string;
  document: ProfileDocument;
}

export async function readProfile(id: number): Promise<StoredProfile> {
  const params = { path: { id } };
  // The revision is read first. If somebody saves in between, our next save is refused instead of overwriting theirs.
  const { revision } = await dataOf(http.GET('/api/v1/profiles/{id}', { params }));
  return { id, revision, document: await dataOf(http.GET('/api/v1/profiles/{id}/document', { params })) };
}

export function useStoredProfile(id: number): UseQueryResult<StoredProfile> {
  return useQuery({
    queryKey: ['get', 'profile', id],
    queryFn: () => readProfile(id),
    gcTime: 0,
    ...follows('profiles'),
  });
}

/** The server refuses it if the profile has been saved since `revision`. */
export function replaceProfile({ id, revision, document }: StoredProfile): Promise<unknown> {
  return http.PUT('/api/v1/profiles/{id}', { params: { path: { id }, query: { revision } }, body: document });
}
