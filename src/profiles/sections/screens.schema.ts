import { z } from 'zod';
import {
  DEVICE_FAMILIES,
  familyOf,
  kindsWith,
  type ProfileScreen,
  type ScreenMatcher,
  type SiteKind,
} from '../../devices/device-families';
import { type Complain, refuseRepeats } from './section';

interface Screens {
  kind: SiteKind;
  screens: ProfileScreen[];
}

const schemas = DEVICE_FAMILIES.flatMap(({ screens }) => screens?.schema ?? []);
const screenSchema = (schemas.length === 1 ? schemas[0] : z.union(schemas)) as z.ZodType<ProfileScreen>;

export const screensShape = { screens: z.array(screenSchema).max(100).default([]) };

/** Gives false if the screens are not of the family's format, in which case no further check can read them. */
export function checkScreens({ kind, screens }: Screens, complain: Complain): boolean {
  const format = familyOf(kind)?.screens;
  if (!screens.every((screen) => format?.schema.safeParse(screen).success)) {
    complain(
      ['screens'],
      format ? `are not written for the kind ${kind}` : `are only for the kind ${kindsWith('screens')}`,
    );
    return false;
  }
  refuseRepeats('screens', screens, 'name', complain);
  format?.check(screens, complain);
  return true;
}

export function screenMatcherOf({ kind, screens }: Screens): ScreenMatcher {
  return familyOf(kind)?.screens?.matcherOf(screens) ?? { match: () => [] };
}
