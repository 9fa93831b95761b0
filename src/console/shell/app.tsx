import { useQuery } from '@tanstack/react-query';
import { type ReactNode, use } from 'react';
import { Route, Routes } from 'react-router';
import { sessionQuery } from '../api';
import { Banner, DialogHost, FeaturesContext, PlainPage, SessionContext } from '../kit';
import { LoginPage } from './login';
import { Shell } from './shell';

export function App(): ReactNode {
  const open = use(FeaturesContext).flatMap(({ publicRoutes = [] }) => publicRoutes);
  return (
    <Routes>
      {open.map(({ path, Page }) => (
        <Route key={path} path={path} element={<Page />} />
      ))}
      <Route path="*" element={<BehindLogin />} />
    </Routes>
  );
}

function BehindLogin(): ReactNode {
  const { data: session, errorUpdateCount } = useQuery({
    ...sessionQuery,
    refetchInterval: ({ state }) => state.data === undefined && 2000,
  });
  if (session === null) return <LoginPage />;
  if (session)
    return (
      <SessionContext value={session}>
        <DialogHost>
          <Shell />
        </DialogHost>
      </SessionContext>
    );
  return (
    errorUpdateCount > 0 && (
      <PlainPage title="No connection">
        <Banner tone="danger">The server or its database cannot be reached. This page keeps trying.</Banner>
      </PlainPage>
    )
  );
}
