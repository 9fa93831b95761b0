import { type ReactNode, use, useEffect, useRef, useState } from 'react';
import { Link, Route, Routes, useLocation, useNavigationType } from 'react-router';
import {
  Banner,
  Button,
  Empty,
  FeaturesContext,
  formatTime,
  MainPage,
  Toasts,
  useCan,
  useContributions,
  useSession,
} from '../kit';
import { Navigation } from './navigation';
import { PageBoundary } from './page-boundary';
import { useServerState } from './server-state';
import './shell.css';

export function Shell(): ReactNode {
  const { lostSince, warnings } = useServerState();
  const statusItems = useContributions('statusItems');
  const { pathname, key } = useLocation();
  // Any move to a page shuts the menu.
  const [menuOpenAt, setMenuOpenAt] = useState<string>();
  const isMenuOpen = menuOpenAt === key;
  const main = useRef<HTMLElement>(null);
  const isNewPage = (useNavigationType() as string) === 'PUSH';
  useEffect(() => {
    if (!isNewPage) return;
    scrollTo(0, 0);
    if (!main.current?.contains(document.activeElement)) main.current?.focus({ preventScroll: true });
  }, [pathname, isNewPage]);

  return (
    <div className="shell" data-menu-open={isMenuOpen} data-lost={Boolean(lostSince)}>
      <header>
        <a className="skip" href="#content">
          Skip to the content
        </a>
        <div className="bar">
          <Link className="brand" to="/">
            <img src="/icon.svg" alt="" />
            <span>Sitewire</span>
          </Link>
          {statusItems.map(({ Item }, index) => (
            <Item key={index} />
          ))}
          <span className="link-state">{lostSince ? 'Not live' : 'Live'}</span>
          <span className="menu">
            <Button aria-expanded={isMenuOpen} onClick={() => setMenuOpenAt(isMenuOpen ? undefined : key)}>
              Menu
            </Button>
          </span>
        </div>
        {lostSince && (
          <p className="lost" role="alert">
            <strong>Connection lost.</strong> Nothing here has been updated since {formatTime(lostSince, true)}, and new
            alarms will not show. Trying again…
          </p>
        )}
      </header>
      <Navigation />
      <main id="content" ref={main} tabIndex={-1}>
        {warnings.length > 0 && (
          <Banner tone="warning">
            {warnings.map(({ code, message }) => (
              <p key={code}>
                <strong>Warning:</strong> {message}
              </p>
            ))}
          </Banner>
        )}
        <PageBoundary at={pathname}>
          <Pages />
        </PageBoundary>
      </main>
      <Toasts />
    </div>
  );
}

function Pages(): ReactNode {
  const can = useCan();
  const { role } = useSession();
  const routes = use(FeaturesContext).flatMap((feature) => feature.routes ?? []);
  const refusal = (needs?: string): ReactNode => (
    <MainPage title="Not allowed">
      <Empty title={`This page needs the role ${needs ?? ''}, and yours is ${role}.`} />
    </MainPage>
  );
  return (
    <Routes>
      {routes.map((route) => (
        <Route key={route.path} path={route.path} element={can(route.needs) ? <route.Page /> : refusal(route.needs)} />
      ))}
      <Route
        path="*"
        element={
          <MainPage title="Not found">
            <Empty title="There is no page at this address." />
          </MainPage>
        }
      />
    </Routes>
  );
}
