import type { Chain } from '../chain/chain.js';
import { withRoom } from '../numeric/grow.js';
import { draftOfList, namedColumnsOf } from './csv-list.js';
import { rankNumbers, repeatIn } from './list-states.js';
import type { ParseOptions } from './options.js';

const HEADER = /^(\w+),(\w+),(\w+)\r?\n/;
const ROW = /(\d{1,9}),(\d{1,9}),(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)(?:\r?\n|$)/iy;

/** Fewer rows than this could be a matrix. */
const LEAST_ROWS = 5;

/**
 * A list as programs write it: numbered states, commas, and nothing to tidy. It is read without
 * keeping a string for each cell, which takes most of the time of a large table. Gives undefined
 * for anything else, which `readCsvList` then reads or explains.
 */
export function readPlainList(text: string, options: ParseOptions): Chain | undefined {
  if (options.decimal === ',' || options.format === 'csv-matrix') return undefined;
  const [header = '', ...headings] = HEADER.exec(text) ?? [];
  const hasHeader = namedColumnsOf({ rows: [headings] })?.join() === '0,1,2';

  let [ends, values] = [new Int32Array(64), new Float64Array(32)];
  let [count, largest] = [0, 0];
  for (ROW.lastIndex = hasHeader ? header.length : 0; ROW.lastIndex < text.length; count++) {
    const row = ROW.exec(text);
    if (!row) return undefined;
    if (count === values.length)
      [ends, values] = [withRoom(ends, 2 * count + 2), withRoom(values, count + 1)];
    largest = Math.max(largest, (ends[2 * count] = +row[1]), (ends[2 * count + 1] = +row[2]));
    if (!Number.isFinite((values[count] = +row[3]))) return undefined;
  }
  if (count < LEAST_ROWS || largest > 2 * count) return undefined;
  ends = ends.subarray(0, 2 * count);
  const cells = rankNumbers(ends);
  if (repeatIn(ends, cells.length)) return undefined;

  const draft = draftOfList(cells, hasHeader ? headings[2] : '', 1, options);
  for (let i = 0; i < count; i++)
    draft.add(ends[2 * i], ends[2 * i + 1], values[i], i + (hasHeader ? 2 : 1));
  return draft.toChain();
}
