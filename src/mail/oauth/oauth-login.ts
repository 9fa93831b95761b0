import { z } from 'zod';
import { isLoopback } from '../../platform/loopback';
import { line, urlWith } from '../../platform/schemas';

export const providerSchema = z.enum(['microsoft', 'google'], { error: 'must be microsoft or google' });

/** All that it takes to get an access token: from Microsoft by client credentials, from Google by a refresh token. */
export interface OAuthLogin {
  provider: z.output<typeof providerSchema>;
  /** The mailbox that the token is used for. */
  user: string;
  tokenUrl: string;
  clientId: string;
  clientSecret: string;
  refreshToken: string | null;
  /** Null for the provider's usual one. */
  scope: string | null;
}

export const credentialSchema = line(2000);

/** Other checks report an address that cannot be parsed. */
function whereParsed(check: (url: URL) => boolean): (text: string) => boolean {
  return (text) => !URL.canParse(text) || check(new URL(text));
}

export const tokenUrlSchema = urlWith('https', 'http')
  .refine(
    whereParsed(({ protocol, hostname }) => protocol !== 'http:' || isLoopback(hostname)),
    'must start with https://, since the client secret is sent there',
  )
  .refine(
    whereParsed(({ username, password, search }) => username + password + search === ''),
    'must have no user, password or query',
  )
  .refine((text) => !/[<>{}]|\/TENANT-ID\//.test(text), 'must have your tenant ID in place of the placeholder');
