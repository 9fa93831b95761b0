import type { Schema } from '../../api';

export type Link = Schema<'SiteLink'>;

export interface LinkProps {
  link: Link;
}

/** The parameters of a request about a link's site. */
export function about({ siteId }: { siteId: number }): { params: { path: { id: number } } } {
  return { params: { path: { id: siteId } } };
}

export function warningOf({ warnings }: Link, code: Link['warnings'][number]['code']): string | undefined {
  return warnings.find((warning) => warning.code === code)?.message;
}
