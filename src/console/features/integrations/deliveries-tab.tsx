import type { ReactNode } from 'react';
import { http, type Schema, useAll, usePaged } from '../../api';
import {
  asLabel,
  Badge,
  ConfirmButton,
  Dialog,
  DialogButton,
  Empty,
  Facts,
  Filters,
  formatTime,
  optionsOf,
  SelectFilter,
  Table,
  Time,
  useFilters,
} from '../../kit';

type Delivery = Schema<'WebhookDelivery'>;
const TONES = { pending: 'plain', delivered: 'quiet', failed: 'danger' } as const;

export function DeliveriesTab(): ReactNode {
  const {
    values: { webhookId, state },
    filter,
    any,
  } = useFilters<Delivery>();
  const names = new Map(useAll('/api/v1/webhooks').items?.map(({ id, name }) => [String(id), name]));
  const nameOf = (delivery: Delivery): string => names.get(String(delivery.webhookId)) ?? '…';
  return (
    <>
      <Filters>
        <SelectFilter label="Webhook" all="All webhooks" options={[...names]} {...filter('webhookId')} />
        <SelectFilter
          label="State"
          all="Any state"
          options={optionsOf(['pending', 'delivered', 'failed'])}
          {...filter('state')}
        />
      </Filters>
      <Table
        label="Deliveries"
        list={usePaged('/api/v1/webhook-deliveries', { query: { webhookId, state } })}
        empty={<Empty title={any ? 'No delivery matches' : 'No deliveries yet'} />}
        columns={[
          { title: 'Event', kind: 'main', cell: ({ event }) => <strong>{event}</strong> },
          { title: 'Webhook', cell: nameOf },
          {
            title: 'State',
            cell: (delivery) => (
              <>
                <Badge tone={delivery.state === 'pending' && delivery.problem ? 'warning' : TONES[delivery.state]}>
                  {asLabel(delivery.state)}
                </Badge>
                <small>{delivery.problem}</small>
              </>
            ),
          },
          {
            title: 'Attempts',
            cell: ({ attempts, nextAttemptAt }) => (
              <>
                {attempts}
                {nextAttemptAt && <small>Next: {formatTime(nextAttemptAt)}</small>}
              </>
            ),
          },
          { title: 'Time', cell: ({ createdAt }) => <Time at={createdAt} /> },
          {
            title: 'Actions',
            kind: 'actions',
            cell: (delivery) => (
              <>
                <ConfirmButton
                  variant="quiet"
                  question={`Send this to ${nameOf(delivery)} again?`}
                  consequence="It tells of things as they were at the time."
                  done="It is queued."
                  action={() =>
                    http.POST('/api/v1/webhook-deliveries/{id}/redeliver', { params: { path: { id: delivery.id } } })
                  }
                >
                  Send again
                </ConfirmButton>
                <DialogButton dialog={<DeliveryDialog delivery={delivery} />}>Show</DialogButton>
              </>
            ),
          },
        ]}
      />
    </>
  );
}

function DeliveryDialog({
  delivery: { event, deliveryId, status, problem, attemptedAt, body },
}: {
  delivery: Delivery;
}): ReactNode {
  return (
    <Dialog wide title={`Delivery of ${event}`}>
      <Facts
        of={{
          Id: <code>{deliveryId}</code>,
          'Last attempt': <Time at={attemptedAt} never="None yet" />,
          'HTTP status': status,
          Problem: problem,
        }}
      />
      <pre>{JSON.stringify(JSON.parse(body), null, 2)}</pre>
    </Dialog>
  );
}
