import { FAMILIES } from '../../devices/device-families';
import type { Feature } from '../../kit';
import { LinkTab } from './link/link-tab';
import { LinksPage } from './link/links-page';
import { SessionPage } from './session/session-page';
import './remote-access.css';

export const feature: Feature = {
  routes: [
    { path: '/links', Page: LinksPage },
    { path: '/links/:id/:tab?', Page: SessionPage, needs: 'operator' },
  ],
  navigation: [{ section: 'Set up', order: 15, label: 'Links', to: '/links' }],
  siteTabs: [
    { order: 60, path: 'link', label: 'Link', Content: LinkTab, appliesTo: ({ kind }) => 'link' in FAMILIES[kind] },
  ],
};
