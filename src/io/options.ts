import type { ChainOptions } from '../chain/input.js';

export const FORMATS: readonly ChainFormat[] = [
  'prism',
  'prism-rows',
  'storm',
  'matrix-market',
  'csv',
  'csv-matrix',
  'csv-list',
];

/** `'csv'` reads either layout, and writes a matrix. */
export type ChainFormat =
  'prism' | 'prism-rows' | 'storm' | 'matrix-market' | 'csv' | 'csv-matrix' | 'csv-list';

export interface ParseOptions extends Omit<ChainOptions, 'names'> {
  /** Default: detected. */
  readonly format?: ChainFormat;
  /** Needed only when the file neither says nor shows whether it holds probabilities or rates. */
  readonly kind?: 'dtmc' | 'ctmc';
  /** For bytes that are neither UTF-8 nor UTF-16, such as `'shift_jis'`. Default `'windows-1252'`. */
  readonly encoding?: string;
  /** The decimal mark of a CSV file, where a number such as 1,234 leaves it open. */
  readonly decimal?: '.' | ',';
  /** Whether names in a CSV list that differ only in case are different states, where that is open. */
  readonly matchCase?: boolean;
  /** The most states that a file may claim. Default 10 million. */
  readonly maxStates?: number;
}
