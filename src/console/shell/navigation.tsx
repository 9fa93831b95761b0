import { type ReactNode, useLayoutEffect } from 'react';
import { NavLink } from 'react-router';
import { http, setSession } from '../api';
import { ActionButton, asLabel, SECTIONS, useContributions, useSession, useStored } from '../kit';

export function Navigation(): ReactNode {
  const entries = useContributions('navigation');
  const { name, role } = useSession();
  return (
    <nav className="navigation" aria-label="Main">
      {SECTIONS.filter((section) => entries.some((entry) => entry.section === section)).map((section) => (
        <div key={section}>
          <p className="section">{section}</p>
          {entries
            .filter((entry) => entry.section === section)
            .map(({ to, label, Count }) => (
              <NavLink key={to} to={to}>
                {label}
                {Count && <Count />}
              </NavLink>
            ))}
        </div>
      ))}
      <div className="account">
        <NavLink to="/account" title={name}>
          <span>{name}</span>
          <small>{asLabel(role)}</small>
        </NavLink>
        <ThemeChoice />
        <ActionButton action={() => http.DELETE('/api/v1/session').then(() => setSession(null))}>Log out</ActionButton>
        <small>Times: {Intl.DateTimeFormat().resolvedOptions().timeZone}</small>
      </div>
    </nav>
  );
}

function ThemeChoice(): ReactNode {
  const [theme, setTheme] = useStored('theme', 'system');
  useLayoutEffect(() => document.documentElement.setAttribute('data-theme', theme), [theme]);
  return (
    <select aria-label="Theme" value={theme} onChange={({ target }) => setTheme(target.value)}>
      <option value="system">Auto</option>
      <option value="light">Light</option>
      <option value="dark">Dark</option>
    </select>
  );
}
