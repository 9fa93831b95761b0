/** A PDU cannot be read or built. The message names the cause and never quotes user data. */
export class PduError extends Error {
  override readonly name = 'PduError';

  constructor(
    message: string,
    /** The sender of a received message, when the damage lies after it. */
    readonly from?: string,
  ) {
    super(message);
  }
}

export function wholeNumber(name: string, value: number, max: number): number {
  if (Number.isInteger(value) && value >= 0 && value <= max) return value;
  throw new PduError(`The ${name} must be a whole number from 0 to ${max}, not ${value}.`);
}
