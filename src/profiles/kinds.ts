export { SITE_KINDS, type SiteKind } from '../devices/device-families';
