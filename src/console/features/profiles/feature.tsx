import type { ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';
import { usePaged } from '../../api';
import { FAMILIES } from '../../devices/device-families';
import { Allowed, count, DialogButton, Empty, type Feature, MainPage, Table, Time } from '../../kit';
import { ImportDialog, NewProfileDialog } from './new-profile';
import { ProfilePage } from './profile-page';
import './profiles.css';

function ProfilesPage(): ReactNode {
  const navigate = useNavigate();
  return (
    <MainPage
      title="Profiles"
      about="A profile describes a type of site once: what it reports, when that is an alarm, and which commands it takes."
      actions={
        <Allowed needs="administrator">
          <DialogButton dialog={<ImportDialog onDone={(id) => navigate(`/profiles/${id}`)} />}>Import</DialogButton>
          <DialogButton variant="primary" dialog={<NewProfileDialog />}>
            Add profile
          </DialogButton>
        </Allowed>
      }
    >
      <Table
        label="Profiles"
        list={usePaged('/api/v1/profiles')}
        empty={<Empty title="No profiles yet">Start from an example, or teach a screen from a message.</Empty>}
        columns={[
          { title: 'Profile', kind: 'main', cell: ({ id, name }) => <Link to={`/profiles/${id}`}>{name}</Link> },
          { title: 'Device', cell: ({ kind }) => FAMILIES[kind].label },
          {
            title: 'Used by',
            cell: ({ id, sites }) => <Link to={`/sites?profileId=${id}`}>{count(sites, 'site')}</Link>,
          },
          { title: 'Changed', cell: ({ updatedAt }) => <Time at={updatedAt} /> },
        ]}
      />
    </MainPage>
  );
}

export const feature: Feature = {
  routes: [
    { path: '/profiles', Page: ProfilesPage },
    { path: '/profiles/:id', Page: ProfilePage },
  ],
  navigation: [{ section: 'Set up', order: 5, label: 'Profiles', to: '/profiles' }],
};
