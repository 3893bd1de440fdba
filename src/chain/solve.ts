// The two systems of equations behind every exact answer, each by elimination or by iteration.

import { narrow, WideArray } from '../numeric/wide-array.js';
import { Stream } from '../simulation/stream.js';
import { eliminate } from './elimination/eliminate.js';
import type { Factors } from './elimination/factors.js';
import {
  balanceEquations,
  iterateBalance,
  iterateEarnings,
  residualOf,
  type Equations,
  type Iterated,
} from './iterate.js';
import { tooManyBytes, type SolverSettings } from './solver-options.js';
import { jumpFrom, rowSums, type Sparse } from './sparse.js';

/** Stationary weights of an irreducible chain, up to a factor. */
export function solveBalance(rates: Sparse, settings: SolverSettings): WideArray {
  if (rates.size === 1) return WideArray.from([1]);
  const root = likelyState(rates);
  const factors = eliminateAllBut(rates, root, settings);
  if (!factors) return WideArray.from(iterate(iterateBalance, balanceEquations(rates), settings));
  const weights = new WideArray(rates.size);
  weights.add(root, 1, 0);
  factors.balance(weights);
  settings.onSolved?.({
    method: 'elimination',
    residual: residualOf(balanceEquations(rates), weights.normalized()),
    iterations: 0,
  });
  return weights;
}

/**
 * What each state earns on average until the last state, which every state must lead to. A state
 * earns at its rate in `constants`, which is 0 for the last.
 */
export function solveEarnings(
  rates: Sparse,
  constants: Float64Array,
  settings: SolverSettings,
): Float64Array {
  const equations = { matrix: rates, exits: rowSums(rates), constants, count: rates.size - 1 };
  const factors = eliminateAllBut(rates, equations.count, settings);
  if (!factors) return iterate(iterateEarnings, equations, settings);
  const earnings = WideArray.from(constants);
  factors.accumulate(earnings);
  const scale = WideArray.from([factors.scale]);
  const solution = constants.map((_, i) =>
    narrow(earnings.values[i] * scale.values[0], earnings.exponents[i] + scale.exponents[0]),
  );
  settings.onSolved?.({
    method: 'elimination',
    residual: residualOf(equations, solution),
    iterations: 0,
  });
  return solution;
}

function eliminateAllBut(
  rates: Sparse,
  kept: number,
  { method, maxBytes }: SolverSettings,
): Factors | undefined {
  if (method === 'iteration') return undefined;
  const others = new Int32Array(rates.size - 1).map((_, i) => (i < kept ? i : i + 1));
  const factors = eliminate(rates, [others], maxBytes);
  if (!factors && method === 'elimination')
    throw tooManyBytes(`eliminating ${rates.size} states`, maxBytes);
  return factors;
}

function iterate(
  method: (equations: Equations, settings: SolverSettings) => Iterated,
  equations: Equations,
  settings: SolverSettings,
): Float64Array {
  const { solution, iterations } = method(equations, settings);
  settings.onSolved?.({
    method: 'iteration',
    residual: residualOf(equations, solution),
    iterations,
  });
  return solution;
}

/**
 * The state in which a short, seeded walk spends most time. Kept until last, it is soon reached
 * from everywhere, and that is what lets the elimination stay in doubles.
 */
function likelyState(rates: Sparse): number {
  const exits = rowSums(rates);
  const random = new Stream(0, 0);
  const times = new Float64Array(rates.size);
  let [state, likeliest] = [0, 0];
  for (let work = 8 * rates.size + rates.columns.length; work > 0;) {
    times[state] += 1 / exits[state];
    if (times[state] >= times[likeliest]) likeliest = state;
    work -= rates.starts[state + 1] - rates.starts[state];
    state = jumpFrom(rates, state, exits[state] * random.uniform());
  }
  return likeliest;
}
