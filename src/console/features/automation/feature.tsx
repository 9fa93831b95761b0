import type { ReactNode } from 'react';
import { api, http, type Schema } from '../../api';
import { ConfirmButton, type Feature, formatTime, MainPage } from '../../kit';
import { RuleList, ScheduleList } from './lists';
import { RunList } from './run-list';

function Lists({ siteId }: { siteId?: number }): ReactNode {
  return (
    <>
      <ScheduleList siteId={siteId} />
      <RuleList siteId={siteId} />
      <RunList siteId={siteId} />
    </>
  );
}

function PauseSwitch({ paused }: { paused: boolean }): ReactNode {
  const flip = (): Promise<unknown> => http.PUT('/api/v1/automation', { body: { paused: !paused } });
  return paused ? (
    <ConfirmButton
      needs="operator"
      variant="primary"
      question="Resume all automation?"
      consequence="Schedules and rules send commands again. Runs that fell into the pause are not made up."
      done="Automation is running."
      action={flip}
    >
      Resume all
    </ConfirmButton>
  ) : (
    <ConfirmButton
      needs="operator"
      question="Pause all automation?"
      consequence="No schedule or rule runs at any site until somebody resumes, and their commands that have not left are cancelled. Machinery stays as it is."
      done="Automation is paused."
      action={flip}
    >
      Pause all
    </ConfirmButton>
  );
}

function describeState({ paused, changedBy, changedAt }: Schema<'AutomationState'>): string {
  if (!paused) return 'Commands that go out by themselves, at set times or when an alarm changes.';
  return changedAt && changedBy ? `Paused by ${changedBy} on ${formatTime(changedAt)}.` : 'Paused.';
}

function AutomationPage(): ReactNode {
  const state = api.useQuery('get', '/api/v1/automation').data;
  return (
    <MainPage
      title="Automation"
      about={state && describeState(state)}
      actions={state && <PauseSwitch paused={state.paused} />}
    >
      <Lists />
    </MainPage>
  );
}

export const feature: Feature = {
  routes: [{ path: '/automation', Page: AutomationPage }],
  navigation: [{ section: 'Set up', order: 30, label: 'Automation', to: '/automation' }],
  siteTabs: [{ order: 70, path: 'automation', label: 'Automation', Content: ({ site }) => <Lists siteId={site.id} /> }],
};
