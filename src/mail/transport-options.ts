import { SECOND } from '../../libs/time';
import { isLoopback } from '../platform/loopback';
import type { MailRoute } from './mail-server';

const POOL = {
  pool: true,
  // More than one is opened only while others are stalled.
  maxConnections: 24,
  // Only the mail queue tries again, so that every attempt is recorded.
  maxRequeues: 0,
  connectionTimeout: 10 * SECOND,
  greetingTimeout: 15 * SECOND,
  socketTimeout: 60 * SECOND,
  disableFileAccess: true,
  disableUrlAccess: true,
} as const;

type TransportOptions = typeof POOL & {
  url: string;
  name: string;
  auth?: { type: 'OAuth2'; user: string; accessToken?: string };
  forceAuth?: boolean;
  requireTLS?: boolean;
};

/** What Nodemailer needs for a route. An option in the URL overrides the same option here. */
export function transportOptions({ url, ehloName: name, oauth }: MailRoute, accessToken?: string): TransportOptions {
  if (!oauth) return { ...POOL, url, name };
  const address = new URL(url);
  address.username = '';
  address.password = '';
  return {
    ...POOL,
    url: address.href,
    name,
    // Nodemailer could fetch tokens itself, but not by client credentials, and it renews none after a plain 535.
    auth: { type: 'OAuth2', user: oauth.user, accessToken },
    // Without this, a server that offers no login would look like one that has accepted ours.
    forceAuth: true,
    requireTLS: !isLoopback(address.hostname) && address.searchParams.get('ignoreTLS') !== 'true',
  };
}
