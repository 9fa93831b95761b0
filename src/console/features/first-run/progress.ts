import { api, follows, http, useAll } from '../../api';

export const STEPS = ['Country', 'Modem', 'Mail server', 'First site', 'Test alarm'] as const;
/** The self-test costs money, so the guide offers it, but the overview does not ask for it. */
export const OFFERED_STEPS = [...STEPS, 'Self-test'] as const;
export type SetUpStep = (typeof OFFERED_STEPS)[number];

interface Progress {
  done: Record<SetUpStep, boolean>;
  dismissed: boolean;
  testAlarmId: number | null;
}

/** Read from the system itself, so that what was set up in another way counts too. Undefined until it is known. */
export function useProgress(): Progress | undefined {
  const guide = api.useQuery('get', '/api/v1/first-run', {}, follows('preferences')).data;
  const installation = api.useQuery('get', '/api/v1/installation', {}, follows('preferences')).data;
  const mail = api.useQuery('get', '/api/v1/mail-server', {}, follows('preferences')).data;
  const sites = api.useQuery('get', '/api/v1/sites', { params: { query: { limit: 1 } } }, follows('sites')).data;
  const selfTest = api.useQuery('get', '/api/v1/self-test', {}, follows('preferences')).data;
  const modems = useAll('/api/v1/modems').items;
  if (!guide || !installation || !mail || !sites || !selfTest || !modems) return undefined;
  const done = {
    Country: installation.country !== null,
    Modem: modems.some(({ status }) => status.state === 'ready' || status.state === 'in-call'),
    'Mail server': mail.source !== 'none',
    'First site': sites.items.length > 0,
    'Test alarm': guide.testAlarmId !== null,
    'Self-test': selfTest.enabled,
  };
  return { ...guide, done };
}

export function dismiss(): Promise<unknown> {
  return http.PATCH('/api/v1/first-run', { body: { dismissed: true } });
}
