import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { dataOf, follows, http, type Schema, useAll } from '../../api';
import { count, type FormState, LinkToSite, SelectField, SiteField } from '../../kit';

/** A site or a group. A group of '' is one that has yet to be chosen. */
export interface SiteOrGroup {
  siteId: number | null;
  group: string | null;
}

export function isChosen({ siteId, group }: SiteOrGroup): boolean {
  return siteId !== null || Boolean(group);
}

export function TargetName({ of }: { of: SiteOrGroup & { siteName: string | null } }): ReactNode {
  return of.group === null ? <LinkToSite of={of} /> : `Group ${of.group}`;
}

export function TargetFields({
  label,
  form: { values, field, set },
}: {
  label: string;
  form: FormState<SiteOrGroup>;
}): ReactNode {
  const groups = useAll('/api/v1/site-groups').items ?? [];
  const options = groups.map(({ name, sites }) => [name, `${name} (${count(sites, 'site')})`] as const);
  const isGone = values.group && !groups.some(({ name }) => name === values.group);
  return (
    <>
      <SelectField<string>
        label={label}
        name="scope"
        options={[
          ['site', 'One site'],
          ['group', 'Each site of a group'],
        ]}
        value={values.group === null ? 'site' : 'group'}
        onChange={(scope) => set({ siteId: null, group: scope === 'site' ? null : '' })}
      />
      {values.group === null ? (
        <SiteField label="Site" required {...field('siteId')} />
      ) : (
        <SelectField
          label="Group"
          required
          options={[isGone ? [values.group, values.group] : ['', 'Choose…'], ...options]}
          {...field('group')}
        />
      )}
    </>
  );
}

export interface Offer {
  commands: Schema<'AvailableCommands'>['items'];
  ring: boolean;
  alarmNames: string[];
}

async function sitesOf({ siteId, group }: SiteOrGroup): Promise<Schema<'Site'>[]> {
  if (siteId !== null) return [await dataOf(http.GET('/api/v1/sites/{id}', { params: { path: { id: siteId } } }))];
  return (await dataOf(http.GET('/api/v1/sites', { params: { query: { group: group ?? '', limit: 200 } } }))).items;
}

async function offerOf({ id, profileId }: Schema<'Site'>): Promise<Offer> {
  const { items, ring } = await dataOf(http.GET('/api/v1/sites/{id}/available-commands', { params: { path: { id } } }));
  if (profileId === null) return { commands: items, ring, alarmNames: [] };
  const { alarms, inputs } = await dataOf(http.GET('/api/v1/profiles/{id}', { params: { path: { id: profileId } } }));
  return { commands: items, ring, alarmNames: [...alarms, ...inputs].map(({ name }) => name) };
}

/**
 * The commands and alarms that the target's profiles know. Only one site of each profile is asked, since the others
 * have the same.
 */
export function useOffer(target: SiteOrGroup): Offer | undefined {
  return useQuery({
    queryKey: ['get', 'offer', target.siteId, target.group],
    queryFn: async (): Promise<Offer> => {
      const samples = new Map((await sitesOf(target)).map((site) => [site.profileId, site]));
      const offers = await Promise.all([...samples.values()].map(offerOf));
      const commands = new Map(offers.flatMap((offer) => offer.commands).map((command) => [command.name, command]));
      return {
        commands: [...commands.values()],
        ring: offers.some(({ ring }) => ring),
        alarmNames: [...new Set(offers.flatMap(({ alarmNames }) => alarmNames))],
      };
    },
    enabled: isChosen(target),
    ...follows('profiles'),
  }).data;
}
