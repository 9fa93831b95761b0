import type { ReactNode } from 'react';
import { dataOf, http, type Schema, useAll } from '../../api';
import {
  AmountField,
  Banner,
  CheckField,
  Dialog,
  FieldGroup,
  FormDialog,
  PickList,
  Secret,
  TextField,
  useDialogs,
  useForm,
} from '../../kit';
import { AddressesField, NumbersField } from './pattern-fields';

export const ACCOUNTS = '/api/v1/mail-gateway/accounts';

export function PasswordDialog({ account }: { account: Schema<'IssuedGatewayAccount'> }): ReactNode {
  return (
    <Dialog title={`Password for ${account.name}`}>
      <p>Copy it now. It is not shown again.</p>
      <Secret label="Password" value={account.password} />
    </Dialog>
  );
}

export function AccountDialog({ account }: { account?: Schema<'GatewayAccount'> }): ReactNode {
  const { open } = useDialogs();
  const groups = useAll('/api/v1/site-groups').items ?? [];
  const { values, field } = useForm({
    name: account?.name ?? '',
    enabled: account?.enabled ?? true,
    allowedSenders: account?.allowedSenders ?? [],
    allowedRecipients: account?.allowedRecipients ?? [],
    blockedRecipients: account?.blockedRecipients ?? [],
    mayWriteToSites: account?.mayWriteToSites ?? false,
    mayDeliverForSites: account?.mayDeliverForSites ?? false,
    siteGroups: account?.siteGroups ?? [],
    includeSubject: account?.includeSubject ?? true,
    mostParts: account?.mostParts ?? 3,
    hourlyLimit: account?.hourlyLimit ?? 60,
    anySender: !account?.allowedSenders,
  });
  const { anySender, ...chosen } = values;
  const body = { ...chosen, allowedSenders: anySender ? null : chosen.allowedSenders };
  const save = async (): Promise<void> => {
    if (account) await http.PATCH(`${ACCOUNTS}/{id}`, { params: { path: { id: account.id } }, body });
    else open(<PasswordDialog account={await dataOf(http.POST(ACCOUNTS, { body }))} />);
  };
  return (
    <FormDialog
      title={account ? `Edit ${account.name}` : 'Add account'}
      submit={account ? 'Save' : 'Add account'}
      action={save}
    >
      <TextField label="User name" required hint="What the mail client logs in with." {...field('name')} />
      <CheckField label="Enabled" {...field('enabled')} />
      <FieldGroup legend="Who may be written to">
        <NumbersField label="Allowed numbers" {...field('allowedRecipients')} />
        <NumbersField label="Blocked numbers" hint="These win over all others." {...field('blockedRecipients')} />
        <CheckField label="May send commands to the sites among them" wide {...field('mayWriteToSites')} />
      </FieldGroup>
      {values.mayWriteToSites && (
        <Banner tone="warning">Whoever has this account’s password can move machinery at those sites.</Banner>
      )}
      <FieldGroup legend="Who may write">
        <CheckField label="Any sender address" wide {...field('anySender')} />
        {!anySender && <AddressesField label="Allowed senders" wide {...field('allowedSenders')} />}
        <CheckField
          label="May deliver mail on behalf of sites"
          wide
          hint="Mail to site-12@… counts as a message from site 12, and raises and clears its alarms."
          {...field('mayDeliverForSites')}
        />
        {values.mayDeliverForSites && (
          <PickList
            label="Only for these site groups"
            hint="With none chosen, it may deliver for any site."
            options={groups.map(({ name }) => [name, name])}
            {...field('siteGroups')}
          />
        )}
      </FieldGroup>
      <FieldGroup legend="The SMS">
        <AmountField label="Most SMS for one mail" min={1} {...field('mostParts')} />
        <AmountField label="Most SMS in an hour" min={1} {...field('hourlyLimit')} />
        <CheckField label="The subject is the first line" wide {...field('includeSubject')} />
      </FieldGroup>
    </FormDialog>
  );
}
