import { type ReactNode, useState } from 'react';
import { http, type Schema, type Site, useAll } from '../../api';
import { Banner, CheckField, count, DialogButton, SelectField, TextField, Toolbar } from '../../kit';
import { EachSiteDialog, nameOf, type SeveralSites } from './each-site-dialog';
import { BackInServiceDialog, MaintenanceDialog } from './maintenance';

const change =
  (body: Partial<Pick<Site, 'group' | 'profileId'>>) =>
  ({ id }: Site): Promise<unknown> =>
    http.PATCH('/api/v1/sites/{id}', { params: { path: { id } }, body });

/** What can be done to the ticked sites at once. */
export function SelectionBar(selection: { sites: Schema<'SiteWithState'>[]; onDone: () => void }): ReactNode {
  const { sites, onDone } = selection;
  const outOfService = sites.filter(({ state }) => state === 'maintenance');
  if (sites.length === 0) return null;
  return (
    <div className="selection-bar">
      <strong>{count(sites.length, 'site')} selected</strong>
      <Toolbar>
        <DialogButton needs="administrator" dialog={<GroupDialog {...selection} />}>
          Set group
        </DialogButton>
        <DialogButton needs="administrator" dialog={<ProfileDialog {...selection} />}>
          Set profile
        </DialogButton>
        <DialogButton needs="administrator" dialog={<SilenceDialog {...selection} />}>
          Watch for silence
        </DialogButton>
        <DialogButton dialog={<MaintenanceDialog {...selection} />}>Take out of service</DialogButton>
        {outOfService.length > 0 && (
          <DialogButton dialog={<BackInServiceDialog sites={outOfService} onDone={onDone} />}>
            End maintenance
          </DialogButton>
        )}
      </Toolbar>
    </div>
  );
}

function GroupDialog(selection: SeveralSites): ReactNode {
  const groups = useAll('/api/v1/site-groups').items ?? [];
  const [group, setGroup] = useState('');
  return (
    <EachSiteDialog
      {...selection}
      title={`Set the group of ${nameOf(selection.sites)}`}
      submit="Set group"
      action={change({ group: group || null })}
    >
      <TextField
        label="Group"
        name="group"
        placeholder="None"
        suggestions={groups.map(({ name }) => name)}
        hint="Its schedules, rules and escalation then apply to them."
        value={group}
        onChange={setGroup}
      />
    </EachSiteDialog>
  );
}

function SilenceDialog(selection: SeveralSites): ReactNode {
  const [learnsRhythm, setLearnsRhythm] = useState(true);
  return (
    <EachSiteDialog
      {...selection}
      title={`Watch ${nameOf(selection.sites)} for silence`}
      submit="Save"
      action={({ id }) =>
        http.PATCH('/api/v1/sites/{id}/silence-watch', { params: { path: { id } }, body: { learnsRhythm } })
      }
    >
      <CheckField
        label="Learn each site's rhythm, and raise an alarm when it stops"
        name="learnsRhythm"
        hint="Switch it off for sites that report only faults. A profile's silence rule holds either way."
        value={learnsRhythm}
        onChange={setLearnsRhythm}
      />
    </EachSiteDialog>
  );
}

function ProfileDialog(selection: SeveralSites): ReactNode {
  const { sites } = selection;
  const profiles = useAll('/api/v1/profiles').items ?? [];
  const fitting = profiles.filter((profile) => sites.every(({ kind }) => kind === profile.kind));
  const [choice, setChoice] = useState<number | 'none' | null>(null);
  return (
    <EachSiteDialog
      {...selection}
      title={`Set the profile of ${nameOf(sites)}`}
      submit="Set profile"
      action={change({ profileId: choice === 'none' ? null : choice })}
    >
      {sites.some(({ kind }) => kind !== sites[0]?.kind) && (
        <Banner tone="warning">These sites have different devices, and a profile is for one.</Banner>
      )}
      <SelectField
        label="Profile"
        name="profileId"
        required
        options={[[null, 'Choose…'], ...fitting.map(({ id, name }) => [id, name] as const), ['none', 'None']]}
        value={choice}
        onChange={setChoice}
      />
    </EachSiteDialog>
  );
}
