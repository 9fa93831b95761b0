import { type ComponentType, createContext, use } from 'react';
import type { Schema } from '../api';
import { type Role, useCan } from './session';
import type { Tab } from './tabs';

export const SECTIONS = ['Watch', 'Notify', 'Set up'] as const;

interface Contribution {
  /** The lowest role that sees it. */
  needs?: Role;
  /** Lower comes first. */
  order?: number;
}

export interface NavigationEntry extends Contribution {
  label: string;
  to: string;
  section: (typeof SECTIONS)[number];
  /** Drawn after the label. */
  Count?: ComponentType;
}

/** What `features/<name>/feature.tsx` exports as `feature`. The console finds that file by itself. */
export interface Feature {
  routes?: { path: string; Page: ComponentType; needs?: Role }[];
  /** Pages that need no login and have no navigation. */
  publicRoutes?: { path: string; Page: ComponentType }[];
  navigation?: NavigationEntry[];
  /** In the bar at the top of every page. */
  statusItems?: (Contribution & { Item: ComponentType })[];
  siteTabs?: (Contribution & Tab<{ site: Schema<'Site'> }> & { appliesTo?: (site: Schema<'Site'>) => boolean })[];
  settingsTabs?: (Contribution & Tab<object>)[];
  /** Buttons on the page of a message. */
  messageActions?: (Contribution & { Action: ComponentType<{ message: Schema<'Message'> }> })[];
}

export const FeaturesContext = createContext<Feature[]>([]);

type Place = Exclude<keyof Feature, 'routes' | 'publicRoutes'>;

/** What all features add to one place, in order, as far as the role allows. */
export function useContributions<Name extends Place>(place: Name): NonNullable<Feature[Name]> {
  const can = useCan();
  return use(FeaturesContext)
    .flatMap((feature): Contribution[] => feature[place] ?? [])
    .filter(({ needs }) => can(needs))
    .sort((a, b) => (a.order ?? 0) - (b.order ?? 0)) as NonNullable<Feature[Name]>;
}
