import { type ComponentType, type ReactNode, useState } from 'react';
import { Link } from 'react-router';
import { api, type Schema } from '../../api';
import { FAMILIES, SCREEN_VIEWS } from '../../devices/device-families';
import type { LessonProps } from '../../devices/family-views';
import { Empty, formatTime, LinkToSite, Loaded, MainPage, Panel, Toolbar, useRouteId } from '../../kit';
import { Apply } from '../profiles/apply';
import { useStoredProfile } from '../profiles/stored-profile';

export function TeachPage(): ReactNode {
  return (
    <Loaded query={api.useQuery('get', '/api/v1/messages/{id}', useRouteId())}>
      {(message) => (
        <MainPage
          title="Teach a screen"
          parent={['Message', `/messages/${message.id}`]}
          about={
            <>
              <LinkToSite of={message} />
              <span>{formatTime(message.at)}</span>
            </>
          }
        >
          {message.siteId ? (
            <Teach key={message.id} message={message} siteId={message.siteId} />
          ) : (
            <Empty title="This message is from no site">Add its number as a site first.</Empty>
          )}
        </MainPage>
      )}
    </Loaded>
  );
}

function Teach({ message, siteId }: { message: Schema<'Message'>; siteId: number }): ReactNode {
  const site = api.useQuery('get', '/api/v1/sites/{id}', { params: { path: { id: siteId } } });
  const [savedIn, setSavedIn] = useState<number>();
  const text = message.body ?? message.text;
  if (savedIn)
    return (
      <Panel title="The screen is saved">
        <p>From now on, messages like this one are read as you have marked them.</p>
        <Apply profileId={savedIn} />
        <Toolbar>
          <Link className="button" to={`/sites/${siteId}`}>
            Go to {message.siteName}
          </Link>
          <Link className="button" to={`/profiles/${savedIn}`}>
            Open the profile
          </Link>
        </Toolbar>
      </Panel>
    );
  return (
    <Loaded query={site}>
      {(found) => {
        const { screens } = FAMILIES[found.kind];
        if (!screens?.canTeach(text)) {
          const { title = 'This message cannot be taught', reason } = (screens ?? SCREEN_VIEWS[0])?.cannotTeach ?? {};
          return <Empty title={title}>{reason}</Empty>;
        }
        const lesson = { site: found, text, onSaved: setSavedIn };
        return found.profileId === null ? (
          <screens.LessonForm {...lesson} />
        ) : (
          <WithProfile {...lesson} Form={screens.LessonForm} profileId={found.profileId} />
        );
      }}
    </Loaded>
  );
}

function WithProfile({
  Form,
  profileId,
  ...lesson
}: LessonProps & { Form: ComponentType<LessonProps>; profileId: number }): ReactNode {
  return <Loaded query={useStoredProfile(profileId)}>{(stored) => <Form {...lesson} stored={stored} />}</Loaded>;
}
