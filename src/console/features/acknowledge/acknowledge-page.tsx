import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link, useLocation } from 'react-router';
import { dataOf, http, queryClient, type Schema } from '../../api';
import { Banner, count, Facts, Form, Loaded, PlainPage, PriorityMark, TextField, Time, useForm } from '../../kit';
import { ALARM_STATE_LABELS, isCalm, isWaiting } from '../alarms/alarm-state';

/** The link in an alarm's mail. Mail scanners open links, so only the button changes anything. */
export function AcknowledgePage(): ReactNode {
  const token = useLocation().hash.slice(1);
  const { values, field } = useForm({ comment: '' });
  const queryKey = ['acknowledgement', token];
  const link = useQuery({
    queryKey,
    queryFn: () => dataOf(http.POST('/api/v1/acknowledgements/preview', { body: { token } })),
  });
  const acknowledge = async (): Promise<void> => {
    const body = { token, comment: values.comment || undefined };
    queryClient.setQueryData(queryKey, await dataOf(http.POST('/api/v1/acknowledgements', { body })));
  };
  return (
    <PlainPage title="Acknowledge">
      <Loaded query={link}>
        {({ contactName, alarms }) => {
          const open = alarms.filter(({ canAcknowledge }) => canAcknowledge).length;
          return (
            <>
              {alarms.map((alarm) => (
                <LinkedAlarm key={alarm.id} alarm={alarm} />
              ))}
              {open > 0 && (
                <Form submit={open > 1 ? `Acknowledge ${count(open, 'alarm')}` : 'Acknowledge'} action={acknowledge}>
                  <TextField
                    label="Comment (optional)"
                    hint={`You acknowledge as ${contactName}. That stops the escalation.`}
                    {...field('comment')}
                  />
                </Form>
              )}
              <div role="status">
                {open === 0 &&
                  (alarms.some(isWaiting) ? (
                    <Banner tone="warning">
                      It has been raised again since this mail. Use the newer mail, or the console.
                    </Banner>
                  ) : (
                    <Banner>
                      <strong>Nothing is left to acknowledge.</strong>
                    </Banner>
                  ))}
              </div>
            </>
          );
        }}
      </Loaded>
      <Link to="/alarms">Open the console</Link>
    </PlainPage>
  );
}

function LinkedAlarm({ alarm }: { alarm: Schema<'LinkedAlarm'> }): ReactNode {
  return (
    <>
      <h2>{alarm.siteName ? `${alarm.siteName}: ${alarm.name}` : alarm.name}</h2>
      <Facts
        of={{
          Priority: <PriorityMark priority={alarm.priority} hollow={isCalm(alarm)} />,
          Time: <Time at={alarm.occurredAt} />,
          State: ALARM_STATE_LABELS[alarm.state],
          'Acknowledged by': !isWaiting(alarm) && alarm.acknowledgedBy,
        }}
      />
    </>
  );
}
