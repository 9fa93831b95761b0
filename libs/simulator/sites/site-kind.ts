import { DAY, HOUR } from '../../time';
import type { Alpha2Settings } from '../alpha2-site';
import type { Random } from './random';

/** The machinery behind a controller, and the program that runs it. */
export interface PlantModel {
  /** Lets some minutes pass, ending at `at`. */
  step(at: Date, minutes: number, broken: boolean): void;
  /** An SMR or CD block was set. */
  command(block: string, value: boolean | number): void;
  statusScreen(): string[];
  faultScreen(): string[];
}

export interface ScreenField {
  row: number;
  columns: [number, number];
  type: 'text' | 'number';
  unit?: string;
}

export interface SiteKind {
  name: string;
  /** As a profile describes them: `status` and `fault`. */
  screens: { name: string; example: string[]; fields: Record<string, ScreenField> }[];
  blocks: Required<Pick<Alpha2Settings, 'bits' | 'words' | 'calls'>>;
  build(random: Random): PlantModel;
}

export const hourOfDay = (at: Date): number => (at.getTime() % DAY) / HOUR;

/** A daily wave from −1 to 1 that peaks at the given hour, in UTC. */
export const dailyWave = (at: Date, peakHour: number): number => Math.cos(((hourOfDay(at) - peakHour) * Math.PI) / 12);

export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

/** Right-aligned, as the display shows numbers. */
export const figure = (value: number, width: number, decimals = 0): string =>
  Number(value.toFixed(decimals)).toFixed(decimals).padStart(width);
