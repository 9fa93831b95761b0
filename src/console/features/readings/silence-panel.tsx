import type { ReactNode } from 'react';
import { api, http, type Schema, type Site } from '../../api';
import { ActionButton, Facts, formatDuration, Loaded, Panel } from '../../kit';

type Watch = Schema<'SilenceWatch'>;

const WATCHERS: Record<NonNullable<Watch['watchedBy']>, string> = {
  rule: "A silence rule of the site's profile",
  rhythm: 'The rhythm of its own reports',
  polling: 'Polling, which raises an alarm when it fails',
};

function describeWatcher({ watchedBy, learnsRhythm }: Watch): string {
  if (watchedBy) return WATCHERS[watchedBy];
  return learnsRhythm
    ? 'Nothing, until its reports show a regular rhythm. Add a silence rule to its profile, or switch the watch off if it reports only faults.'
    : 'Nothing: the watch is switched off';
}

export function SilencePanel({ site }: { site: Site }): ReactNode {
  const params = { path: { id: site.id } };
  const query = api.useQuery('get', '/api/v1/sites/{id}/silence-watch', { params });
  const isOn = query.data?.learnsRhythm;
  const toggle = query.data && query.data.watchedBy !== 'rule' && (
    <ActionButton
      needs="administrator"
      done={isOn ? 'The site is not watched by its rhythm.' : 'The site is watched by its rhythm.'}
      action={() => http.PATCH('/api/v1/sites/{id}/silence-watch', { params, body: { learnsRhythm: !isOn } })}
    >
      {isOn ? 'Switch off' : 'Switch on'}
    </ActionButton>
  );
  return (
    <Panel title="Watch for silence" actions={toggle}>
      <Loaded query={query}>
        {(watch) => (
          <Facts
            of={{
              'Watched by': describeWatcher(watch),
              'Learnt rhythm': watch.rhythm && `A report every ${formatDuration(watch.rhythm.everyMinutes * 60)}`,
              'Alarm after':
                watch.watchedBy === 'rhythm' &&
                watch.rhythm &&
                `${formatDuration(watch.rhythm.silentMinutes * 60)} of silence`,
            }}
          />
        )}
      </Loaded>
    </Panel>
  );
}
