import type { ReactNode } from 'react';
import { http, type Schema, usePaged } from '../../api';
import {
  AmountField,
  Badge,
  CheckField,
  ConfirmButton,
  DialogButton,
  Empty,
  FieldGroup,
  FormDialog,
  LinkToSite,
  Panel,
  SelectField,
  SiteField,
  Table,
  TextField,
  useForm,
} from '../../kit';
import { AddressesField, NumbersField, Patterns } from './pattern-fields';

type Rule = Schema<'ForwardingRule'>;
const RULES = '/api/v1/mail-gateway/forwarding-rules';

export function ForwardingTab(): ReactNode {
  return (
    <Panel
      title="Forwarding rules"
      actions={
        <DialogButton variant="primary" dialog={<RuleDialog />}>
          Add rule
        </DialogButton>
      }
    >
      <Table
        label="Forwarding rules"
        list={usePaged(RULES)}
        rowClass={({ enabled }) => (enabled ? '' : 'dimmed')}
        empty={<Empty title="Nothing is forwarded">A rule mails every SMS from a site or a number.</Empty>}
        columns={[
          {
            title: 'Rule',
            kind: 'main',
            cell: ({ name, enabled }) => (
              <>
                <strong>{name}</strong> {!enabled && <Badge>Disabled</Badge>}
              </>
            ),
          },
          {
            title: 'SMS from',
            cell: (rule) =>
              rule.siteId ? (
                <LinkToSite of={rule} />
              ) : (
                <Patterns allowed={rule.senders} blocked={rule.blockedSenders} />
              ),
          },
          { title: 'Mailed to', cell: ({ recipients }) => recipients.join(', ') },
          { title: 'Limit', cell: ({ hourlyLimit }) => `${hourlyLimit} an hour` },
          {
            title: 'Actions',
            kind: 'actions',
            cell: (rule) => (
              <>
                <ConfirmButton
                  variant="quiet"
                  question={`Remove ${rule.name}?`}
                  consequence="These messages are no longer mailed."
                  action={() => http.DELETE(`${RULES}/{id}`, { params: { path: { id: rule.id } } })}
                >
                  Remove
                </ConfirmButton>
                <DialogButton dialog={<RuleDialog rule={rule} />}>Edit</DialogButton>
              </>
            ),
          },
        ]}
      />
    </Panel>
  );
}

function RuleDialog({ rule }: { rule?: Rule }): ReactNode {
  const { values, field } = useForm({
    name: rule?.name ?? '',
    enabled: rule?.enabled ?? true,
    source: rule?.siteId === null ? 'numbers' : 'site',
    siteId: rule?.siteId ?? null,
    senders: rule?.senders ?? [],
    blockedSenders: rule?.blockedSenders ?? [],
    recipients: rule?.recipients ?? [],
    hourlyLimit: rule?.hourlyLimit ?? 120,
  });
  const { source, ...chosen } = values;
  const body = source === 'site' ? { ...chosen, senders: [], blockedSenders: [] } : { ...chosen, siteId: null };
  const save = (): Promise<unknown> =>
    rule ? http.PATCH(`${RULES}/{id}`, { params: { path: { id: rule.id } }, body }) : http.POST(RULES, { body });
  return (
    <FormDialog
      title={rule ? `Edit ${rule.name}` : 'Add forwarding rule'}
      submit={rule ? 'Save' : 'Add rule'}
      done={`${values.name} is saved.`}
      action={save}
    >
      <FieldGroup>
        <TextField label="Name" required {...field('name')} />
        <SelectField
          label="SMS from"
          options={[
            ['site', 'A site'],
            ['numbers', 'Numbers'],
          ]}
          {...field('source')}
        />
        {source === 'site' ? (
          <SiteField label="Site" required wide {...field('siteId')} />
        ) : (
          <>
            <NumbersField label="Numbers" required {...field('senders')} />
            <NumbersField label="Except" hint="" {...field('blockedSenders')} />
          </>
        )}
        <AddressesField label="Mail to" hint="One address on each line." required wide {...field('recipients')} />
        <AmountField label="Most mails in an hour" min={1} {...field('hourlyLimit')} />
        <CheckField label="Enabled" wide {...field('enabled')} />
      </FieldGroup>
    </FormDialog>
  );
}
