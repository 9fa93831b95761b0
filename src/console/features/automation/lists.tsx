import type { ReactNode } from 'react';
import { api, http, usePaged } from '../../api';
import {
  Badge,
  type Column,
  ConfirmButton,
  Dialog,
  DialogButton,
  Empty,
  LinkToSite,
  Panel,
  Table,
  Time,
  useCan,
} from '../../kit';
import { describeAction } from './action-fields';
import { ActionPreview } from './preview';
import { RuleDialog } from './rule-dialog';
import { ScheduleDialog } from './schedule-dialog';
import { TargetName } from './target';
import { describeTiming } from './timing';

interface Entry {
  id: number;
  name: string;
  enabled: boolean;
}

const dimmed = ({ enabled }: Entry): string => (enabled ? '' : 'dimmed');

const NAME: Column<Entry> = {
  title: 'Name',
  kind: 'main',
  cell: ({ name, enabled }) => (
    <>
      <strong>{name}</strong> {!enabled && <Badge>Disabled</Badge>}
    </>
  ),
};

function Actions({
  of: { id, name },
  path,
  preview,
  editor,
}: {
  of: Entry;
  path: '/api/v1/schedules/{id}' | '/api/v1/rules/{id}';
  preview: ReactNode;
  editor: ReactNode;
}): ReactNode {
  return (
    <>
      <ConfirmButton
        needs="administrator"
        variant="quiet"
        question={`Remove ${name}?`}
        consequence="It never runs again. To stop it for a while, edit and disable it."
        action={() => http.DELETE(path, { params: { path: { id } } })}
      >
        Remove
      </ConfirmButton>
      <DialogButton
        variant="quiet"
        dialog={
          <Dialog wide title={`What ${name} would send`}>
            {preview}
          </Dialog>
        }
      >
        Preview
      </DialogButton>
      <DialogButton needs="administrator" dialog={editor}>
        Edit
      </DialogButton>
    </>
  );
}

export function ScheduleList({ siteId }: { siteId?: number }): ReactNode {
  const can = useCan();
  const isPaused = api.useQuery('get', '/api/v1/automation').data?.paused;
  return (
    <Panel
      title="Schedules"
      actions={
        <DialogButton needs="administrator" dialog={<ScheduleDialog siteId={siteId} />}>
          Add schedule
        </DialogButton>
      }
    >
      <Table
        label="Schedules"
        list={usePaged('/api/v1/schedules', { query: { siteId } })}
        rowClass={dimmed}
        empty={<Empty title="No schedules">A schedule sends a command at set times, such as weekdays at 06:00.</Empty>}
        columns={[
          NAME,
          { title: 'When', head: 'When (site’s time)', cell: describeTiming },
          { title: 'Sends', cell: ({ action }) => describeAction(action) },
          { title: 'To', cell: (schedule) => <TargetName of={schedule} /> },
          {
            title: 'Next run',
            cell: ({ nextRunAt }) =>
              isPaused && nextRunAt ? <Badge tone="warning">Paused</Badge> : <Time at={nextRunAt} never="None" />,
          },
          can('operator') && {
            title: 'Actions',
            kind: 'actions',
            cell: (schedule) => {
              const { name, group, cron, once, action } = schedule;
              const preview = <ActionPreview schedule={{ name, siteId: schedule.siteId, group, cron, once, action }} />;
              return (
                <Actions
                  of={schedule}
                  path="/api/v1/schedules/{id}"
                  preview={preview}
                  editor={<ScheduleDialog schedule={schedule} />}
                />
              );
            },
          },
        ]}
      />
    </Panel>
  );
}

export function RuleList({ siteId }: { siteId?: number }): ReactNode {
  const can = useCan();
  return (
    <Panel
      title="Rules"
      actions={
        <DialogButton needs="administrator" dialog={<RuleDialog siteId={siteId} />}>
          Add rule
        </DialogButton>
      }
    >
      <Table
        label="Rules"
        list={usePaged('/api/v1/rules', { query: { siteId } })}
        rowClass={dimmed}
        empty={
          <Empty title="No rules">A rule answers an alarm with a command: tank low, so start the well’s pump.</Empty>
        }
        columns={[
          NAME,
          {
            title: 'When',
            cell: (rule) => (
              <>
                {rule.alarmName} is {rule.when}
                <small>
                  <TargetName of={rule} />
                </small>
              </>
            ),
          },
          { title: 'Sends', cell: ({ action }) => describeAction(action) },
          {
            title: 'To',
            cell: (rule) =>
              rule.targetSiteId ? (
                <LinkToSite of={{ siteId: rule.targetSiteId, siteName: rule.targetSiteName }} />
              ) : (
                'The same site'
              ),
          },
          { title: 'Cool-down', cell: ({ coolDownMinutes }) => `${coolDownMinutes} min` },
          can('operator') && {
            title: 'Actions',
            kind: 'actions',
            cell: (rule) => {
              const { name, group, alarmName, when, targetSiteId, action } = rule;
              const preview = (
                <ActionPreview rule={{ name, siteId: rule.siteId, group, alarmName, when, targetSiteId, action }} />
              );
              return (
                <Actions of={rule} path="/api/v1/rules/{id}" preview={preview} editor={<RuleDialog rule={rule} />} />
              );
            },
          },
        ]}
      />
    </Panel>
  );
}
