import { type ReactNode, useState } from 'react';
import { ApiError, type Site } from '../../api';
import { count, FormDialog } from '../../kit';

export interface SeveralSites {
  sites: Site[];
  onDone?: () => void;
}

interface EachSiteProps extends SeveralSites {
  title: string;
  submit: string;
  action: (site: Site) => Promise<unknown>;
  children: ReactNode;
}

const namesOf = (sites: Site[]): string => sites.map(({ name }) => name).join(', ');

export function nameOf(sites: Site[]): string {
  return sites.length === 1 ? namesOf(sites) : count(sites.length, 'site');
}

/** Does one thing to each site in turn. It stops at a failure, and a second try goes on from that site. */
export function EachSiteDialog({ sites, onDone, action, children, ...dialog }: EachSiteProps): ReactNode {
  const [finished, setFinished] = useState(0);
  const actOnTheRest = async (): Promise<void> => {
    for (const [index, site] of [...sites.entries()].slice(finished)) {
      await action(site).catch((error: unknown) => {
        // If the first site fails, the input is probably wrong, so the error is shown at its field.
        if (index === 0 || !(error instanceof ApiError)) throw error;
        throw new ApiError(error.status, `Stopped at ${site.name}. ${error.message}`);
      });
      setFinished(index + 1);
    }
    onDone?.();
  };
  return (
    <FormDialog {...dialog} done={`Done for ${nameOf(sites)}.`} action={actOnTheRest}>
      {finished > 0 && sites.length > 1 && <p className="muted">Done: {namesOf(sites.slice(0, finished))}</p>}
      {sites.length > 1 && <p>{namesOf(sites.slice(finished))}</p>}
      {children}
    </FormDialog>
  );
}
