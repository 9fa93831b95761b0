import { z } from 'zod';
import { Invalid } from '../../platform/errors';
import type { Secrets } from '../../platform/secrets/secrets';
import { type OAuthChoice, oauthChoiceSchema } from '../mail.schema';
import type { OAuthLogin } from './oauth-login';

export const storedOAuthSchema = oauthChoiceSchema
  .omit({ clientSecret: true, refreshToken: true })
  .extend({ sealedClientSecret: z.string(), sealedRefreshToken: z.string().nullable() });
type StoredOAuth = z.output<typeof storedOAuthSchema>;

/** A secret that is left out is taken from `before`, but never for another app or another token endpoint. */
export function sealOAuth(
  { clientSecret, refreshToken, ...plain }: OAuthChoice,
  before: StoredOAuth | null,
  secrets: Secrets,
): StoredOAuth {
  const isSameApp =
    before?.provider === plain.provider && before.tokenUrl === plain.tokenUrl && before.clientId === plain.clientId;
  const sealOrKeep = (field: string, given: string | undefined, stored?: string | null): string => {
    if (given !== undefined) return secrets.seal(given);
    if (stored && isSameApp) return stored;
    const reason = ': a stored one is kept only while host, user, token endpoint and client ID stay the same';
    throw Invalid.field(`oauth.${field}`, `must be entered${reason}`);
  };
  if (plain.provider === 'microsoft' && refreshToken !== undefined)
    throw Invalid.field('oauth.refreshToken', 'is for Google only');
  return {
    ...plain,
    sealedClientSecret: sealOrKeep('clientSecret', clientSecret, before?.sealedClientSecret),
    sealedRefreshToken:
      plain.provider === 'google' ? sealOrKeep('refreshToken', refreshToken, before?.sealedRefreshToken) : null,
  };
}

export function openOAuth(
  { sealedClientSecret, sealedRefreshToken, ...plain }: StoredOAuth,
  user: string,
  secrets: Secrets,
): OAuthLogin {
  const refreshToken = sealedRefreshToken === null ? null : secrets.open(sealedRefreshToken);
  return { ...plain, user, clientSecret: secrets.open(sealedClientSecret), refreshToken };
}
