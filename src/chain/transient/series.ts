import type { Weights } from '../../numeric/poisson-weights.js';
import type { Effort } from './options.js';
import type { Uniformized } from './uniformized.js';

/** A sum over the distributions after 0, 1, 2, ... steps, for one time. */
export interface Series {
  /** The first and the last step that can matter. */
  readonly from: number;
  readonly to: number;
  add(steps: number, mass: Float64Array): void;
  /** Whether all that later steps can add is within the tolerance. `before` is the step before `mass`. */
  isComplete(steps: number, mass: Float64Array, before: Float64Array): boolean;
}

const STEPS_PER_CHECK = 16;

/** Sums a series for each time, in one pass over the steps. It never assumes that the chain has settled. */
export function sumSeries<S extends Series>(
  chain: Uniformized,
  start: Float64Array,
  times: readonly number[],
  effort: Effort,
  seriesFor: (weights: Weights, time: number) => S,
): S[] {
  const expected = chain.rate * times.reduce((a, b) => Math.max(a, b), 0);
  effort.afford(expected, chain.work);
  const all = times.map((time) => seriesFor(chain.stepsIn(time, effort.cutoff), time));
  const waiting = all.toSorted((a, b) => b.from - a.from);
  const open = new Set<S>();
  let [mass, before] = [start, new Float64Array(chain.size) as Float64Array];
  for (let steps = 0; ; steps++) {
    while (waiting.length > 0 && waiting[waiting.length - 1].from <= steps)
      open.add(waiting.pop() as S);
    if (open.size > 0) {
      for (const series of open) {
        series.add(steps, mass);
        const check = steps > 0 && steps % STEPS_PER_CHECK === 0;
        if (steps >= series.to || (check && series.isComplete(steps, mass, before)))
          open.delete(series);
      }
    }
    if (waiting.length + open.size === 0) break;
    const next = before;
    chain.step(mass, next);
    before = mass;
    mass = next;
    effort.spend(chain.work, Math.min(0.99, steps / (expected + 8 * Math.sqrt(expected) + 1)));
  }
  effort.finish();
  return all;
}
