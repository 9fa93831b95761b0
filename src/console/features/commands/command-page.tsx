import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api } from '../../api';
import {
  asLabel,
  Banner,
  Columns,
  Facts,
  LinkToSite,
  Loaded,
  MainPage,
  Panel,
  Time,
  Timeline,
  useRouteId,
} from '../../kit';
import { COMMAND_STATE_LOOKS, CommandActions, CommandStateBadge } from './command-state';

export function CommandPage(): ReactNode {
  return (
    <Loaded query={api.useQuery('get', '/api/v1/commands/{id}', useRouteId())}>
      {(command) => (
        <MainPage
          title={command.summary}
          parent={['Commands', '/commands']}
          actions={<CommandActions command={command} />}
          about={
            <>
              <LinkToSite of={command} />
              <CommandStateBadge command={command} />
            </>
          }
        >
          {command.problem && (
            <Banner tone={COMMAND_STATE_LOOKS[command.state][1] === 'quiet' || command.decidedBy ? 'plain' : 'warning'}>
              {command.problem}
            </Banner>
          )}
          <Columns>
            <Panel title="Details">
              <Facts
                of={{
                  Steps: command.steps.map(({ label }) => label).join('\n'),
                  'Rings for': command.ringSeconds && `${command.ringSeconds} s`,
                  Origin: asLabel(command.origin),
                  'Asked for by': command.requestedBy,
                  'Asked for': <Time at={command.createdAt} exact />,
                  'Valid until': <Time at={command.expiresAt} exact />,
                  'Decided by': command.decidedBy,
                  Repeats: command.repeatOf && (
                    <Link to={`/commands/${command.repeatOf}`}>Command {command.repeatOf}</Link>
                  ),
                  SMS: command.messageId && (
                    <Link to={`/messages/${command.messageId}`}>Message {command.messageId}</Link>
                  ),
                }}
              />
            </Panel>
            <Panel title="Timeline">
              <Timeline events={command.timeline.toReversed()} />
            </Panel>
          </Columns>
        </MainPage>
      )}
    </Loaded>
  );
}
