import { checkChain, type Chain } from './chain.js';
import { closedClassesOf, componentsOf, reachable } from './components.js';
import { startOf, statesWhere, type Start } from './sets.js';
import { solveBalance } from './solve.js';
import { solverSettingsOf, type SolverOptions, type SolverSettings } from './solver-options.js';
import { copyRows, SparseBuilder, type Sparse } from './sparse.js';
import { mixtureOf } from './stationary.js';

export interface LimitingOptions extends SolverOptions {
  readonly start: Start;
}

/**
 * The long-run share of time in each state, from a given start. It exists for every chain, and is
 * the limit of the distribution itself unless a closed class is periodic. It costs one elimination
 * of the states that the start leads to.
 *
 * @example
 * const gamble = dtmc([[1, 0, 0], [0.25, 0, 0.75], [0, 0, 1]]);
 * limiting(gamble, { start: 1 }); // => Float64Array.of(0.25, 0, 0.75)
 */
export function limiting(chain: Chain, options: LimitingOptions): Float64Array {
  const { rates } = checkChain(chain);
  const settings = solverSettingsOf(options, ['start']);
  const start = startOf(options.start, rates.size);
  const reached = reachable(
    rates,
    Uint8Array.from(start, (p) => +(p > 0)),
  );
  const classes = closedClassesOf(componentsOf(rates)).filter(([state]) => reached[state]);
  const shares =
    classes.length === 1 ? [1] : absorptionShares(rates, start, reached, classes, settings);
  return mixtureOf(rates, classes, shares, settings);
}

/**
 * The chance of ending in each class. Shrink each to a state that restarts the chain at one common
 * rate: the stationary weights of those states are then proportional to the chances.
 */
function absorptionShares(
  rates: Sparse,
  start: Float64Array,
  reached: Uint8Array,
  classes: readonly number[][],
  settings: SolverSettings,
): Float64Array {
  const index = new Int32Array(rates.size).fill(-1);
  classes.forEach((states, which) => states.forEach((state) => (index[state] = which)));
  const transients = statesWhere(rates.size, (state) => reached[state] && index[state] < 0);
  transients.forEach((state, i) => (index[state] = classes.length + i));
  const restart = classes.length + transients.length;
  const builder = new SparseBuilder();
  copyRows(rates, transients, index, builder);
  classes.forEach((_, which) => builder.add(which, restart, 1));
  start.forEach((p, state) => builder.add(restart, index[state], p));
  return solveBalance(builder.build(restart + 1).matrix, settings).normalized(0, classes.length);
}
