import { type ReactNode, useEffect, useEffectEvent, useState } from 'react';
import { useSearchParams } from 'react-router';
import type { Options } from './fields/choice-fields';
import { TimeField } from './fields/typed-fields';

const TYPING_MS = 250;

interface FilterProps {
  label: string;
  value: string | undefined;
  onChange: (value: string) => void;
}

/** Filters are kept in the address, so that a view can be bookmarked and passed on. */
export function useFilters<Values extends object>(): {
  values: Partial<Values>;
  filter: (name: keyof Values & string) => Omit<FilterProps, 'label'>;
  any: boolean;
} {
  const [params, setParams] = useSearchParams();
  const set = (name: string, value: string): void => {
    const next = new URLSearchParams(location.search);
    if (value) next.set(name, value);
    else next.delete(name);
    setParams(next, { replace: true });
  };
  return {
    // The server checks them, and names one that is wrong.
    values: Object.fromEntries(params) as Partial<Values>,
    filter: (name) => ({ value: params.get(name) ?? undefined, onChange: (value) => set(name, value) }),
    any: params.size > 0,
  };
}

export function Filters({ children }: { children: ReactNode }): ReactNode {
  // On a phone the filters are collapsed, but not while one is set, because the user must see that rows are hidden.
  const isFiltered = [...useSearchParams()[0].keys()].some((name) => name !== 'search');
  const [unfolded, setUnfolded] = useState(false);
  const isOpen = isFiltered || unfolded;
  return (
    <div className="filters" data-open={isOpen}>
      {children}
      <button type="button" className="unfold" aria-expanded={isOpen} onClick={() => setUnfolded(!unfolded)}>
        Filters
      </button>
    </div>
  );
}

export function SearchFilter({ label, value = '', onChange }: FilterProps): ReactNode {
  const [typed, setTyped] = useState<string>();
  const [known, setKnown] = useState(value);
  const [sent, setSent] = useState(value);
  if (value !== known) {
    setKnown(value);
    if (value !== sent) setTyped(undefined);
  }
  const send = useEffectEvent((text: string) => {
    setSent(text);
    onChange(text);
  });
  useEffect(() => {
    if (typed === undefined) return;
    const timer = setTimeout(() => send(typed.trim()), TYPING_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      value={typed ?? value}
      onChange={({ target }) => setTyped(target.value)}
    />
  );
}

/** `all` is the wording of the choice that leaves the filter out. */
export function SelectFilter({
  label,
  value = '',
  onChange,
  all,
  options,
}: FilterProps & { all: string; options: Options<string> }): ReactNode {
  return (
    <select aria-label={label} value={value} onChange={({ target }) => onChange(target.value)}>
      <option value="">{all}</option>
      {options.map(([option, text]) => (
        <option key={option} value={option}>
          {text}
        </option>
      ))}
      {value && !options.some(([option]) => option === value) && <option>{value}</option>}
    </select>
  );
}

/** The filters `from` and `to`. Their fields take room only once they are asked for. */
export function PeriodFilter(): ReactNode {
  const {
    values: { from = '', to = '' },
    filter,
  } = useFilters<{ from: string; to: string }>();
  const [isAsked, setAsked] = useState(Boolean(from || to));
  if (!isAsked && !from && !to)
    return (
      <button type="button" className="period" onClick={() => setAsked(true)}>
        Period…
      </button>
    );
  return (
    <>
      <TimeField label="From" name="from" autoFocus={!from && !to} {...filter('from')} value={from} />
      <TimeField label="To" name="to" {...filter('to')} value={to} />
    </>
  );
}
