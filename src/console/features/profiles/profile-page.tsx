import { type ReactNode, useState } from 'react';
import { Link, useNavigate } from 'react-router';
import { http } from '../../api';
import { FAMILIES } from '../../devices/device-families';
import { Allowed, ConfirmButton, Dialog, DialogButton, Loaded, MainPage, useRouteId } from '../../kit';
import { Apply } from './apply';
import { ImportDialog } from './new-profile';
import { ProfileEditor } from './profile-editor';
import { useStoredProfile } from './stored-profile';
import { forgetEdit } from './use-profile-edit';

export function ProfilePage(): ReactNode {
  const route = useRouteId();
  const { id } = route.params.path;
  const navigate = useNavigate();
  const query = useStoredProfile(id);
  const [imports, setImports] = useState(0);
  const showImported = async (): Promise<void> => {
    await query.refetch();
    forgetEdit(id);
    setImports((before) => before + 1);
  };
  const remove = async (): Promise<void> => {
    await http.DELETE('/api/v1/profiles/{id}', route);
    forgetEdit(id);
    await navigate('/profiles');
  };
  return (
    <Loaded query={query}>
      {(stored) => (
        <MainPage
          title={stored.document.name}
          parent={['Profiles', '/profiles']}
          about={
            <>
              <span>{FAMILIES[stored.document.kind].label}</span>
              <Link to={`/sites?profileId=${id}`}>Its sites</Link>
            </>
          }
          actions={
            <>
              <a className="button" href={`/api/v1/profiles/${id}/export`} download>
                Export
              </a>
              <Allowed needs="administrator">
                <DialogButton dialog={<ImportDialog replaces={id} onDone={showImported} />}>Import</DialogButton>
                <DialogButton
                  dialog={
                    <Dialog title={`Apply ${stored.document.name} as it is saved`}>
                      <Apply profileId={id} />
                    </Dialog>
                  }
                >
                  Apply…
                </DialogButton>
                <ConfirmButton
                  question={`Remove ${stored.document.name}?`}
                  consequence="This cannot be undone."
                  action={remove}
                >
                  Remove
                </ConfirmButton>
              </Allowed>
            </>
          }
        >
          <ProfileEditor key={`${id}/${imports}`} stored={stored} />
        </MainPage>
      )}
    </Loaded>
  );
}
