import { api, follows, type Schema } from '../../../api';
import { about, type Link } from '../site-link';

/** The points of the site's profile, which give names to what is read. */
export function usePoints(link: Link): Schema<'Profile'>['points'] {
  const id = api.useQuery('get', '/api/v1/sites/{id}', about(link)).data?.profileId ?? 0;
  const options = { enabled: id > 0, ...follows('profiles') };
  return api.useQuery('get', '/api/v1/profiles/{id}', { params: { path: { id } } }, options).data?.points ?? [];
}
