import { copyState, type State } from '../simulation/model.js';
import type { Replicator } from '../simulation/replication.js';
import { walk, type Equilibrium } from '../simulation/settle.js';
import { Engine } from './engine.js';
import type { Exploration } from './explorer.js';
import type { FactorTable } from './factor-table.js';
import type { System } from './system.js';

/** All that a replication needs besides the problem. It is plain data. */
export interface Plan {
  readonly table: FactorTable;
  /** States from the steady state. A replication walks on from one before it starts to count. */
  readonly starts: readonly State[];
  readonly burnIn: number;
  /** The steps of the main trajectory that are counted. */
  readonly length: number;
}

/** Replications are made about this long, so that their overhead does not show. */
const REPLICATION_STEPS = 2 ** 14;
const MOST_START_BYTES = 2 ** 19;

export function planOf({ states, memory }: Equilibrium, { table, cost }: Exploration): Plan {
  const kept = Math.max(16, Math.floor(MOST_START_BYTES / states[0].byteLength));
  const stride = Math.ceil(states.length / kept);
  const burnIn = 3 * memory;
  return {
    table,
    starts: states.filter((_, i) => i % stride === 0),
    burnIn,
    length: Math.ceil(
      Math.max(
        2 * memory,
        (4 * burnIn) / cost,
        Math.max(REPLICATION_STEPS, 16 * table.values.length) / cost,
      ),
    ),
  };
}

/**
 * A replication has no start-up bias: its main trajectory is stationary when counting begins, and
 * every retrial that starts while it is counted runs to its end.
 */
export function replicatorOf(system: System, { table, starts, burnIn, length }: Plan): Replicator {
  const engine = new Engine(system, table, null);
  const state = copyState(system.model.initial);
  return function* (random, meter) {
    state.set(starts[random.integer(starts.length)]);
    // A random length also puts a periodic model in a random phase.
    yield* walk(system.model, state, burnIn + random.integer(burnIn), random, meter);
    engine.start(state, random);
    yield* engine.run(length, Infinity, meter);
    return { sums: Float64Array.of(engine.sum), per: engine.perSum, counts: engine.visits.slice() };
  };
}
