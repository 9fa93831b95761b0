import type { paths } from '../../api/schema';

export const MODULE = '/api/v1/sites/{id}/nl232ac';

export type ModuleSettings =
  paths[`${typeof MODULE}/read-settings`]['post']['responses'][200]['content']['application/json'];

export const LINE_ENDS = [
  ['cr', 'CR'],
  ['crlf', 'CR LF'],
  ['lf', 'LF'],
  ['lfcr', 'LF CR'],
] as const;

/** The module's manual counts in hex. */
export function describeAddress(address: number): string {
  return `${address} (hex ${address.toString(16).toUpperCase().padStart(2, '0')})`;
}
