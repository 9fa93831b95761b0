import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useAll } from '../../api';
import { DialogButton, Empty, MainPage, Table } from '../../kit';
import { ModemDialog } from './modem-dialog';
import { ModemState, Signal } from './modem-state';

export function ModemsPage(): ReactNode {
  return (
    <MainPage
      title="Modems"
      actions={
        <DialogButton needs="administrator" variant="primary" dialog={<ModemDialog />}>
          Add modem
        </DialogButton>
      }
    >
      <Table
        label="Modems"
        list={useAll('/api/v1/modems')}
        empty={<Empty title="No modems yet">Without one, no SMS or call reaches Sitewire.</Empty>}
        columns={[
          {
            title: 'Modem',
            kind: 'main',
            cell: ({ id, name, address }) => (
              <>
                <Link to={`/modems/${id}`}>{name}</Link>
                <small>{address}</small>
              </>
            ),
          },
          {
            title: 'State',
            cell: (modem) => (
              <>
                <ModemState modem={modem} />
                <small>{modem.status.cause?.message}</small>
              </>
            ),
          },
          { title: 'Signal', cell: ({ status }) => <Signal signal={status.signal} /> },
          { title: 'Network', cell: ({ status }) => status.operator },
          { title: 'Number', cell: ({ knownNumber }) => knownNumber },
          { title: 'Storage', cell: ({ status: { storage } }) => storage && `${storage.used} of ${storage.total}` },
        ]}
      />
    </MainPage>
  );
}
