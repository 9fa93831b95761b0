import type { Site } from '../../sites/site.entity';
import { keyOf, RowError } from './cells';
import { Claims, groupedBy } from './importer';

export interface Identity {
  row: number;
  name: string;
  phone?: string;
  group?: string;
}

const placeOf = ({ name, group }: { name: string; group?: string | null }): string =>
  `${keyOf(name)}\n${keyOf(group ?? '')}`;

/** Finds the site that a row means: by its number, and failing that by its name, which need not be unique. */
export class SiteMatcher {
  private readonly claims = new Claims();
  private readonly byPhone: Map<string | null | undefined, Site>;
  private readonly names: Set<string>;
  /** The sites whose number is not in the file. */
  private others?: Record<'byName' | 'byPlace', Map<string, Site[]>>;

  constructor(private readonly sites: Site[]) {
    this.byPhone = new Map(sites.map((site) => [site.phone, site]));
    this.names = new Set(sites.map(({ name }) => keyOf(name)));
  }

  /** For every row, before any is matched. */
  announce(identity: Identity): void {
    if (identity.phone) this.claims.take('phone', identity.phone, identity.row);
    else this.claims.take('name', placeOf(identity), identity.row);
  }

  match(identity: Identity): Site | undefined {
    const site = this.withNumber(identity) ?? this.withName(identity);
    if (site) this.claims.take('id', site.id, identity.row, `means the same site, ${site.name}, as row`);
    return site;
  }

  private withNumber({ name, phone }: Identity): Site | undefined {
    const site = this.byPhone.get(phone);
    if (site && keyOf(site.name) !== keyOf(name) && this.names.has(keyOf(name))) {
      throw new RowError('phone', `is the number of the site ${site.name}, but the name is another site's`);
    }
    return site;
  }

  private withName(identity: Identity): Site | undefined {
    const { byName, byPlace } = (this.others ??= this.unclaimed());
    const inPlace = byPlace.get(placeOf(identity));
    // With another number and in another group, it is another site with the same name.
    if (!inPlace && identity.phone && identity.group) {
      const [only, second] = byName.get(keyOf(identity.name)) ?? [];
      return !second && (only?.phone === null || only?.group === null) ? only : undefined;
    }
    const [first, second] = inPlace ?? byName.get(keyOf(identity.name)) ?? [];
    if (second) throw new RowError('name', 'fits several sites. Give the number or the group of the one that is meant');
    return first;
  }

  private unclaimed(): NonNullable<SiteMatcher['others']> {
    const sites = this.sites.filter(({ phone }) => !this.claims.has('phone', phone));
    return { byName: groupedBy(sites, ({ name }) => keyOf(name)), byPlace: groupedBy(sites, placeOf) };
  }
}
