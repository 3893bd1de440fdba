import { createArena } from '../../numeric/arena.js';
import { WideArray } from '../../numeric/wide-array.js';
import { rowSums, type Sparse } from '../sparse.js';
import { Factors } from './factors.js';
import type { Fronts } from './fronts.js';
import { PlainWorkspace } from './plain-workspace.js';
import { planFronts } from './plan-fronts.js';
import { sweep } from './sweep.js';
import { WideWorkspace } from './wide-workspace.js';
import { copyBlock, type Workspace } from './workspace.js';

/**
 * Underflow in doubles changes a rate by about 1e-300 of the largest. The result then changes by at
 * most that, times the longest mean time until a kept state. Up to this time, that leaves every
 * probability above 1e-250 intact.
 */
const MOST_TIME = 1e30;
const LEAST_SAFE = 1e-140;

/**
 * The one elimination routine: it removes the states in `stages`, stage by stage, and keeps the
 * others. Every state must lead to a kept one. It works in doubles, and again in wide numbers if
 * underflow may have mattered. Gives undefined if it would take more than `maxBytes`.
 */
export function eliminate(
  rates: Sparse,
  stages: readonly ArrayLike<number>[],
  maxBytes: number,
): Factors | undefined {
  const fronts = planFronts(rates, stages, Math.min(maxBytes / 8, 2 ** 31));
  if (!fronts) return undefined;
  return (
    inDoubles(rates, fronts) ??
    (12 * fronts.footprint > maxBytes ? undefined : inWideNumbers(rates, fronts))
  );
}

function inDoubles(rates: Sparse, fronts: Fronts): Factors | undefined {
  const fastest = rowSums(rates).reduce((a, b) => Math.max(a, b), 2 ** -1000);
  // A power of two scales without rounding.
  const scale = 2 ** -Math.ceil(Math.log2(fastest));
  const factors = factorize(
    rates,
    fronts,
    new PlainWorkspace(createArena(fronts.largest ** 2), scale),
    scale,
  );
  if (!factors) return undefined;
  const times = WideArray.from(fronts.positions.map((position) => +(position < fronts.eliminated)));
  factors.accumulate(times);
  if (times.values.every((_, state) => times.get(state) <= MOST_TIME)) return factors;
  // However long the times, nothing has underflowed if no two numbers are small enough for that.
  const isSafe = (value: number): boolean => value === 0 || value > LEAST_SAFE;
  return rates.values.every((rate) => rate * scale > LEAST_SAFE) &&
    factors.numbers.values.every(isSafe)
    ? factors
    : undefined;
}

function inWideNumbers(rates: Sparse, fronts: Fronts): Factors | undefined {
  return factorize(rates, fronts, new WideWorkspace(fronts.largest ** 2), 1);
}

function factorize(
  rates: Sparse,
  fronts: Fronts,
  workspace: Workspace,
  scale: number,
): Factors | undefined {
  // A lone front can stay where it is.
  const alone = fronts.count === 1;
  const factors = new Factors(
    fronts,
    alone ? workspace : workspace.allocate(fronts.entries),
    scale,
  );
  const { numbers, offsets } = factors;
  const done = sweep(rates, fronts, workspace, (front) => {
    const size = fronts.sizeOf(front);
    const pivots = fronts.pivots[front];
    if (!workspace.eliminate(size, pivots)) return false;
    if (!alone) copyBlock(workspace, 0, size, pivots, size, numbers, offsets[front]);
    const below = offsets[front] + pivots * size;
    offsets[front + 1] = copyBlock(
      workspace,
      pivots * size,
      size,
      size - pivots,
      pivots,
      numbers,
      below,
    );
    return true;
  });
  return done ? factors : undefined;
}
