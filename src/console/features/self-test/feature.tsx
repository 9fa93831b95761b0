import type { Feature } from '../../kit';
import { SelfTestTab } from './self-test-tab';
import './self-test.css';

export const feature: Feature = {
  settingsTabs: [{ order: 40, path: 'self-test', label: 'Self-test', Content: SelfTestTab, needs: 'operator' }],
};
