import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { type Body, dataOf, http, type Site, useOnceHeaders } from '../../api';
import { Banner, Button, Dialog, Facts, Form, Loaded, useDialogs } from '../../kit';

interface Order {
  site: Site;
  /** The action in words, such as "Pump: on". */
  action: string;
  /** Without steps, the site is rung. */
  steps?: Body<'/api/v1/commands', 'post'>['steps'];
}

export function ConfirmCommand({ site: { id: siteId, name }, action, steps }: Order): ReactNode {
  const { close } = useDialogs();
  const headers = useOnceHeaders();
  const preview = useQuery({
    queryKey: ['preview', headers],
    queryFn: () =>
      dataOf(
        steps
          ? http.POST('/api/v1/commands/preview', { body: { siteId, steps } })
          : http.POST('/api/v1/commands/ring/preview', { body: { siteId } }),
      ),
    gcTime: 0,
  });
  const send = async (): Promise<void> => {
    await (steps
      ? http.POST('/api/v1/commands', { headers, body: { siteId, steps } })
      : http.POST('/api/v1/commands/ring', { headers, body: { siteId } }));
    close();
  };
  return (
    <Dialog title={steps ? `Send “${action}” to ${name}?` : `Ring ${name}?`}>
      <Loaded query={preview}>
        {({ text, modems, warnings, refusal }) =>
          refusal ? (
            <Banner tone="danger">This cannot be sent. {refusal}</Banner>
          ) : (
            <Form
              submit={steps ? 'Send command' : 'Ring'}
              done={`Queued for ${name}: ${action}`}
              action={send}
              buttons={<Button onClick={close}>Cancel</Button>}
            >
              <Facts
                of={{
                  Site: <strong>{name}</strong>,
                  Action: <strong>{action}</strong>,
                  'Goes out as': text && <code>{text}</code>,
                  Through: modems.map((modem) => modem.name).join(' or '),
                }}
              />
              {warnings.map((warning) => (
                <Banner key={warning} tone="warning">
                  <strong>Warning:</strong> {warning}
                </Banner>
              ))}
            </Form>
          )
        }
      </Loaded>
    </Dialog>
  );
}
