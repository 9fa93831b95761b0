import { keepPreviousData } from '@tanstack/react-query';
import { type KeyboardEvent, type ReactNode, useState } from 'react';
import { Link } from 'react-router';
import { api, follows, type Schema } from '../api';
import { Field, type FieldProps } from './fields/field';

const SHOWN = 8;

export function LinkToSite({
  of: { siteId, siteName },
}: {
  of: { siteId: number | null; siteName: string | null };
}): ReactNode {
  return siteId !== null && <Link to={`/sites/${siteId}`}>{siteName}</Link>;
}

/** Picks a site by typing. The server does the searching, so the size of the fleet does not matter. */
export function SiteField({
  value,
  onChange,
  onPick,
  required,
  disabled,
  ...field
}: FieldProps<number | null> & { onPick?: (site: Schema<'Site'>) => void }): ReactNode {
  const [search, setSearch] = useState<string>();
  const [active, setActive] = useState(0);
  const isOpen = search !== undefined;
  const chosen = api.useQuery(
    'get',
    '/api/v1/sites/{id}',
    { params: { path: { id: value ?? 0 } } },
    { enabled: value !== null, ...follows() },
  );
  const found = api.useQuery(
    'get',
    '/api/v1/sites',
    { params: { query: { search: search?.trim() || undefined, limit: SHOWN } } },
    { enabled: isOpen, placeholderData: keepPreviousData, ...follows() },
  );
  const sites = found.data?.items ?? [];

  const pick = (site: Schema<'Site'>): void => {
    onChange(site.id);
    onPick?.(site);
    setSearch(undefined);
  };
  const type = (text: string): void => {
    setSearch(text);
    setActive(0);
    if (value !== null) onChange(null);
  };
  const press = (event: KeyboardEvent): void => {
    const site = sites[active];
    if (!isOpen) return event.key === 'ArrowDown' ? setSearch('') : undefined;
    if (event.key === 'ArrowDown') setActive(Math.min(active + 1, sites.length - 1));
    else if (event.key === 'ArrowUp') setActive(Math.max(active - 1, 0));
    else if (event.key === 'Escape') setSearch(undefined);
    else if (event.key !== 'Enter') return;
    else if (site && !found.isPlaceholderData) pick(site);
    event.preventDefault();
  };

  return (
    <Field {...field}>
      {(control) => (
        <div className="picker">
          <input
            {...control}
            {...{ required, disabled }}
            role="combobox"
            autoComplete="off"
            placeholder="Name, number or group"
            aria-autocomplete="list"
            aria-expanded={isOpen}
            aria-controls={`${control.id}-list`}
            aria-activedescendant={isOpen && sites[active] ? `${control.id}-${active}` : undefined}
            value={search ?? chosen.data?.name ?? ''}
            onChange={({ target }) => type(target.value)}
            onClick={() => value === null && setSearch(search ?? '')}
            onBlur={() => setSearch(undefined)}
            onKeyDown={press}
          />
          <ul
            id={`${control.id}-list`}
            role="listbox"
            aria-label="Sites"
            hidden={!isOpen}
            onMouseDown={(event) => event.preventDefault()}
          >
            {sites.map((site, index) => (
              <li
                key={site.id}
                id={`${control.id}-${index}`}
                role="option"
                aria-selected={index === active}
                onClick={() => pick(site)}
              >
                {site.name} <small>{[site.group, site.phone].filter(Boolean).join(' · ')}</small>
              </li>
            ))}
            {sites.length === 0 && (
              <li role="option" aria-disabled>
                {found.isError ? 'The search failed.' : found.isFetching ? 'Searching…' : 'No site matches.'}
              </li>
            )}
          </ul>
        </div>
      )}
    </Field>
  );
}
