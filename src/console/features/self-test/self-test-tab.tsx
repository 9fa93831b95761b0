import type { ReactNode } from 'react';
import { api, http, type Schema } from '../../api';
import { ActionButton, Allowed, Banner, Columns, Empty, Facts, Loaded, Panel, Time } from '../../kit';
import { ResultList, Stages } from './results';
import { SelfTestForm } from './self-test-form';

export function SelfTestTab(): ReactNode {
  return (
    <Loaded query={api.useQuery('get', '/api/v1/self-test')}>
      {(selfTest) => (
        <>
          <SelfTestPanels selfTest={selfTest} />
          {selfTest.results.length > 0 && (
            <Panel title="Recent tests">
              <ResultList results={selfTest.results} />
            </Panel>
          )}
        </>
      )}
    </Loaded>
  );
}

/** For the first-run guide. */
export function SelfTestStep(): ReactNode {
  return (
    <Loaded query={api.useQuery('get', '/api/v1/self-test')}>
      {(selfTest) => <SelfTestPanels selfTest={selfTest} />}
    </Loaded>
  );
}

function SelfTestPanels({ selfTest }: { selfTest: Schema<'SelfTest'> }): ReactNode {
  const { enabled, nextAt, obstacles, latest } = selfTest;
  return (
    <Columns>
      <Panel title="Self-test">
        <p>
          Each modem sends an SMS to its own number. When it comes back, Sitewire sends a mail. A miss raises a critical
          alarm and withholds the heartbeat. Nothing else notices a barred SIM.
        </p>
        {obstacles.map((obstacle) => (
          <Banner key={obstacle} tone="warning">
            {obstacle}
          </Banner>
        ))}
        <Facts of={{ 'Next test': <Time at={nextAt} never={enabled ? 'Within 26 hours' : 'None: it is off'} /> }} />
        <Allowed needs="administrator">
          <SelfTestForm selfTest={selfTest} />
        </Allowed>
      </Panel>
      <Panel
        title="Latest result"
        actions={
          <ActionButton done="The self-test has been started." action={() => http.POST('/api/v1/self-test/runs')}>
            Run now
          </ActionButton>
        }
      >
        {latest.map((result) => (
          <Stages key={result.id} result={result} />
        ))}
        {latest.length === 0 && (
          <Empty title="No result yet">
            Run it once before you switch it on: some networks do not deliver an SMS to its own sender.
          </Empty>
        )}
      </Panel>
    </Columns>
  );
}
