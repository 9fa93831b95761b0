import type { ReactNode } from 'react';
import { api, dataOf, http, type Schema, type Site } from '../../api';
import {
  Badge,
  DialogButton,
  Empty,
  FieldGroup,
  FormDialog,
  NumberField,
  PriorityMark,
  Table,
  useForm,
} from '../../kit';
import { SilencePanel } from './silence-panel';

type Limit = Schema<'SiteLimit'>;
type Setting = keyof Limit['effective'];

const SETTINGS: [Setting, string][] = [
  ['limit', 'Limit'],
  ['deadband', 'Deadband'],
  ['delaySeconds', 'Delay (seconds)'],
  ['minutes', 'Silent for (minutes)'],
];

export function LimitsTab({ site }: { site: Site }): ReactNode {
  return (
    <>
      {site.profileId !== null && <LimitsTable site={site} />}
      <SilencePanel site={site} />
    </>
  );
}

function LimitsTable({ site }: { site: Site }): ReactNode {
  const { data, error } = api.useQuery('get', '/api/v1/sites/{id}/limits', { params: { path: { id: site.id } } });
  return (
    <Table
      label="Limits"
      list={{ items: data?.items, error }}
      empty={<Empty title="The site's profile has no limits" />}
      columns={[
        {
          title: 'Alarm',
          kind: 'main',
          cell: ({ name, field, type }) => (
            <>
              <strong>{name}</strong>
              <small>{field && `${field} ${type === 'state' ? 'in a state' : `${type} the limit`}`}</small>
            </>
          ),
        },
        { title: 'Priority', cell: ({ priority }) => <PriorityMark priority={priority} hollow /> },
        ...SETTINGS.map(([setting, title]) => ({
          title,
          cell: ({ effective, override, profile }: Limit) =>
            override[setting] === undefined ? (
              effective[setting]
            ) : (
              <>
                <strong>{effective[setting]}</strong> <Badge>Own</Badge>
                <small>Profile: {profile[setting]}</small>
              </>
            ),
        })),
        {
          title: 'Actions',
          kind: 'actions',
          cell: (limit) => (
            <DialogButton
              needs="administrator"
              aria-label={`Change ${limit.name}`}
              dialog={<LimitDialog site={site} limit={limit} />}
            >
              Change
            </DialogButton>
          ),
        },
      ]}
    />
  );
}

function LimitDialog({ site, limit }: { site: Site; limit: Limit }): ReactNode {
  const { values, set } = useForm(limit.override);
  const save = async (): Promise<unknown> => {
    const params = { path: { id: site.id } };
    // The request replaces all of the site's limits, so the others are read afresh.
    const { items } = await dataOf(http.GET('/api/v1/sites/{id}/limits', { params }));
    const others = items.filter(({ key, override }) => key !== limit.key && Object.keys(override).length > 0);
    const overrides = [{ key: limit.key, ...values }, ...others.map(({ key, override }) => ({ key, ...override }))];
    return http.PUT('/api/v1/sites/{id}/limits', { params, body: { overrides } });
  };
  return (
    <FormDialog title={`${limit.name} at ${site.name}`} submit="Save" done="The limit is saved." action={save}>
      <p>For this site alone. What you leave empty follows the profile.</p>
      <FieldGroup>
        {SETTINGS.filter(([setting]) => limit.profile[setting] !== undefined).map(([setting, label]) => (
          <NumberField
            key={setting}
            label={label}
            name={`overrides.0.${setting}`}
            placeholder={String(limit.profile[setting])}
            value={values[setting] ?? null}
            onChange={(value) => set({ [setting]: value ?? undefined })}
          />
        ))}
      </FieldGroup>
    </FormDialog>
  );
}
