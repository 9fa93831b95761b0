import type { Feature } from '../../kit';
import { LimitsTab } from './limits-tab';
import { StatusTab } from './status-tab';
import { TrendsTab } from './trends-tab';
import './readings.css';

export const feature: Feature = {
  siteTabs: [
    { order: 10, path: 'status', label: 'Status', Content: StatusTab },
    { order: 15, path: 'trends', label: 'Trends', Content: TrendsTab },
    { order: 35, path: 'limits', label: 'Limits', Content: LimitsTab },
  ],
};
