import { unescape } from 'node:querystring';
import { hasBrokenPassword, maskPasswordsOf } from '../../../libs/passwords';
import { messageOf, propertyOf, UnusableDatabase } from '../errors';
import { ESCAPE_ADVICE } from '../schemas';

const NO_TLS = /does not support SSL/;
const NO_RULE = /^28000 |SSL required/;
const CERTIFICATE = /^\w*(CERT|UNABLE_TO_VERIFY|INVALID_CA)\w* /;
const HANDSHAKE = /^ERR_(SSL|OSSL)_|^EPROTO /;

/** Matched in this order against the code and the message. */
const REMEDIES: [RegExp, string][] = [
  [NO_TLS, 'Turn ssl on in Postgres, or set sslmode=disable if the network is safe.'],
  [
    /^ERR_TLS_CERT_ALTNAME_INVALID /,
    'Use the host name that the certificate has, or set sslmode=verify-ca and sslrootcert, which do not check the name.',
  ],
  [/^CERT_(HAS_EXPIRED|NOT_YET_VALID) /, "Check this machine's clock, and renew the certificate of Postgres."],
  [
    CERTIFICATE,
    "Set sslrootcert to the file of the authority that signed the server's certificate. " +
      'With sslmode=require and no sslrootcert, the connection is encrypted but the certificate is not checked.',
  ],
  [/^(ENOENT|EACCES|EISDIR) .*, (open|read)/, 'Check the files that sslrootcert, sslcert and sslkey name.'],
  [HANDSHAKE, 'Check the files that sslcert and sslkey name, and the TLS settings of Postgres.'],
  [/no encryption|SSL required/, 'Add sslmode=require to the address, or allow this machine in pg_hba.conf.'],
  [/^28P01 |password|SASL/, `Check the user and the password. ${ESCAPE_ADVICE}`],
  [NO_RULE, 'Check that the user exists, and that pg_hba.conf lets it in from this machine.'],
  [/^3D000 /, "Check the database's name, or make it with CREATE DATABASE."],
  [/^42501 /, 'Let the user in with GRANT CONNECT ON DATABASE.'],
  [/^53300 |Query read timeout/, 'Allow 25 connections for each server, in Postgres and in a pooler.'],
  [/unsupported startup parameter/, 'The pooler does not take it. Remove it from the address and from PGOPTIONS.'],
  [/Invalid URL|URI malformed/, `Write it as postgres://user:password@host:5432/database. ${ESCAPE_ADVICE}`],
];

/** Whether turning TLS on or off may help. A temporary fault must not make a server run without TLS. */
export function dependsOnTls(error: unknown): boolean {
  return [NO_TLS, NO_RULE, CERTIFICATE, HANDSHAKE].some((pattern) => pattern.test(textOf(error)));
}

/** Of the errors of two tries, the one whose try got further. */
export function moreUsefulError(first: unknown, second: unknown): unknown {
  return NO_TLS.test(textOf(first)) || !dependsOnTls(second) ? second : first;
}

export function cannotConnect(url: string, error: unknown): UnusableDatabase {
  // The cause could quote a part of the password.
  if (hasBrokenPassword(url))
    return new UnusableDatabase(
      'Setting DATABASE_URL: cannot connect (the address has an @ after the host)',
      ESCAPE_ADVICE,
    );
  const remedy = REMEDIES.find(([pattern]) => pattern.test(textOf(error)))?.[1];
  return new UnusableDatabase(
    `Setting DATABASE_URL: cannot connect (${causeOf(url, error)})`,
    remedy ?? 'Check the address, and that Postgres runs and can be reached from this machine.',
  );
}

/** The driver never quotes a password that is in its proper place. It may quote a misplaced one, as part of a name. */
function causeOf(url: string, error: unknown): string {
  const withoutLogin = url.replace(/^(\w+:\/\/[^:/?#]*):[^/?#]*@/, '$1@');
  const [, address = '', query = ''] = /^([^?]*)\??(.*)$/s.exec(withoutLogin) ?? [];
  const parameters = query.split('&').filter((pair) => !pair.startsWith('password='));
  const suspects = [address, ...parameters].map((part) => unescape(part));
  return maskPasswordsOf(suspects, messageOf(error).trim());
}

function textOf(error: unknown): string {
  return `${propertyOf(error, 'code') ?? ''} ${messageOf(error)}`;
}
