import { type ReactNode, useState } from 'react';
import { useNavigate } from 'react-router';
import { ActionButton, Button, Loaded, MainPage, Toolbar } from '../../kit';
import { SelfTestStep } from '../self-test/self-test-tab';
import { InstallationTab } from '../settings/installation-tab';
import { MailServerTab } from '../settings/mail-server-tab';
import { dismiss, OFFERED_STEPS, type SetUpStep, STEPS, useProgress } from './progress';
import { ModemStep, SiteStep, TestStep } from './steps';

export function FirstRunPage(): ReactNode {
  return (
    <MainPage
      title="Set up Sitewire"
      parent={['Overview', '/']}
      about="Five steps to an alarm that reaches you, and a daily self-test if you want one. All of it can be changed later."
    >
      <Loaded query={{ data: useProgress() }}>{(progress) => <Guide {...progress} />}</Loaded>
    </MainPage>
  );
}

function Guide({ done, testAlarmId }: { done: Record<SetUpStep, boolean>; testAlarmId: number | null }): ReactNode {
  const navigate = useNavigate();
  const [step, setStep] = useState<SetUpStep>(STEPS.find((candidate) => !done[candidate]) ?? 'Test alarm');
  const next = OFFERED_STEPS[OFFERED_STEPS.indexOf(step) + 1];
  const content: Record<SetUpStep, ReactNode> = {
    Country: <InstallationTab />,
    Modem: <ModemStep />,
    'Mail server': <MailServerTab />,
    'First site': <SiteStep />,
    'Test alarm': <TestStep alarmId={testAlarmId} />,
    'Self-test': <SelfTestStep />,
  };
  const variant = done[step] || !next ? 'primary' : undefined;
  return (
    <>
      <ol className="guide-steps">
        {OFFERED_STEPS.map((name, index) => (
          <li key={name}>
            <Button aria-current={name === step ? 'step' : undefined} onClick={() => setStep(name)}>
              <span className="guide-mark" data-done={done[name]} aria-hidden>
                {done[name] ? '✓' : index + 1}
              </span>
              {name === 'Self-test' ? `${name} (optional)` : name}
              {done[name] && <span className="unseen">, done</span>}
            </Button>
          </li>
        ))}
      </ol>
      {content[step]}
      <Toolbar>
        {next ? (
          <Button variant={variant} onClick={() => setStep(next)}>
            {done[step] ? 'Next' : 'Skip this step'}
          </Button>
        ) : (
          <ActionButton variant={variant} action={() => dismiss().then(() => navigate('/'))}>
            Finish
          </ActionButton>
        )}
      </Toolbar>
    </>
  );
}
