export interface FieldError {
  field: string;
  message: string;
}

/** A refusal whose message is written for the person who asked, so it is shown without a stack. */
export abstract class Refusal extends Error {
  constructor(
    message: string,
    readonly fields: FieldError[] = [],
  ) {
    super(message);
  }
}

export class Invalid extends Refusal {
  constructor(fields: FieldError[]) {
    const named = fields.slice(0, 5).map(({ field, message }) => (field ? `${field}: ${message}` : message));
    super(named.join('; '), fields);
  }

  static field(field: string, message: string): Invalid {
    return new Invalid([{ field, message }]);
  }
}

export class NotFound extends Refusal {
  constructor(what: string, id: number | string) {
    super(`There is no ${what} ${id}.`);
  }
}

/** The request is well formed, but the present state does not allow it. */
export class Conflict extends Refusal {
  constructor(message: string, field?: string) {
    super(message, field ? [{ field, message }] : []);
  }
}

export class Unauthenticated extends Refusal {}

export class Forbidden extends Refusal {}

/** Something that we depend on (a modem, a site, a mail server) did not do its part. */
export class Unavailable extends Refusal {}

/** Something in the installation must be fixed before Sitewire can run. */
export class SetupError extends Refusal {}

/** Keeps the remedy apart, for the doctor to show on a line of its own. */
export class UnusableDatabase extends SetupError {
  constructor(
    readonly problem: string,
    readonly remedy: string,
  ) {
    super(`${problem}. ${remedy}`);
  }
}

export function messageOf(error: unknown): string {
  // A connection refused on several addresses has no message of its own.
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  const message = propertyOf(error, 'message') ?? String(error);
  // OpenSSL says this when the other side answers its TLS handshake in plain text.
  return /SSL routines:.*:(wrong version number|packet length too long)/.test(message)
    ? 'The other side does not start with TLS at this port. Check the port and the kind of encryption'
    : message;
}

/** Reads `code` and the like. Errors of Node's own modules fail `instanceof Error` across realms. */
export function propertyOf(error: unknown, name: string): string | undefined {
  const value: unknown = typeof error === 'object' && error !== null ? Reflect.get(error, name) : undefined;
  return typeof value === 'string' ? value : undefined;
}
