import { copyState, type State } from '../simulation/model.js';
import type { Replicator } from '../simulation/replication.js';
import { walk, type Equilibrium } from '../simulation/settle.js';
import { Engine } from './engine.js';
import type { Exploration } from './explorer.js';
import { withWholeRatios, type FactorTable } from './factor-table.js';
import { MOMENTS, momentsOf } from './speed-up.js';
import type { System } from './system.js';

/** DPR, RESTART (whole ratios between factors, and no chance in splitting), or no splitting at all. */
export type SplittingMethod = 'dpr' | 'restart' | 'crude';

/** All that a replication needs besides the problem. It is plain data. */
export interface Plan {
  readonly method: SplittingMethod;
  readonly table: FactorTable;
  /** States from the steady state. A replication walks on from one before it starts to count. */
  readonly starts: readonly State[];
  readonly burnIn: number;
  /** The steps or attempts of the main trajectory that are counted. */
  readonly length: number;
}

/** Replications are made about this long, so that their overhead does not show. */
const REPLICATION_STEPS = 2 ** 14;
const MOST_START_BYTES = 2 ** 19;

export function planOf(
  system: System,
  method: SplittingMethod,
  { states, memory }: Equilibrium,
  { table, cost }: Exploration,
): Plan {
  const kept = Math.max(16, Math.floor(MOST_START_BYTES / states[0].byteLength));
  const stride = Math.ceil(states.length / kept);
  const burnIn = system.target ? 0 : 3 * memory;
  const steps = Math.max(
    REPLICATION_STEPS,
    4 * burnIn,
    16 * (table.values.length + system.max - system.min),
  );
  return {
    method,
    table: method === 'restart' ? withWholeRatios(table) : table,
    starts: states.filter((_, i) => i % stride === 0),
    burnIn,
    length: Math.ceil(Math.max((2 / 3) * burnIn, steps / cost)),
  };
}

/**
 * A replication has no start-up bias: its main trajectory is stationary when counting begins, and
 * every retrial that starts while it is counted runs to its end.
 */
export function replicatorOf(
  system: System,
  { method, table, starts, burnIn, length }: Plan,
): Replicator {
  const engine = new Engine(system, table, method === 'restart', null);
  const state = copyState(system.model.initial);
  return function* (random, meter) {
    state.set(starts[random.integer(starts.length)]);
    // A random length also puts a periodic model in a random phase.
    if (burnIn > 0)
      yield* walk(system.model, state, burnIn + random.integer(burnIn), random, meter);
    engine.start(state, random);
    yield* engine.run(length, Infinity, meter);
    const counts = new Float64Array(engine.visits.length + MOMENTS);
    counts.set(engine.visits);
    counts.set(momentsOf(engine), engine.visits.length);
    return {
      sums: system.variable ? pmfAndTail(engine.histogram) : Float64Array.of(engine.now.sum),
      per: engine.denominator,
      counts,
    };
  };
}

function pmfAndTail(histogram: Float64Array): Float64Array {
  const points = histogram.length - 1;
  const sums = new Float64Array(2 * points);
  for (let point = points - 1, tail = histogram[points]; point >= 0; point--) {
    sums[point] = histogram[point];
    sums[points + point] = tail += histogram[point];
  }
  return sums;
}
