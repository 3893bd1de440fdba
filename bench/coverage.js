// Usage: npm run bench:coverage [text]. With a text, only the problems whose names contain it run.

import {
  compareEstimators,
  estimateBlocking,
  estimateCellLoss,
  estimateHitting,
  estimateSteadyState,
} from 'rarechain';
import { modelI, modelII, multiplexer } from 'rarechain/models';
import { MODEL_I, MODEL_II } from '../test/support/fabrics.js';
import {
  FILLS_BEFORE_EMPTY,
  fillsBeforeEmpty,
  lossyTandem,
  MULTIPLEXER,
  overflow,
  queue,
  SECOND_FULL,
  tandem,
} from '../test/support/models.js';
import { NETWORKS } from '../test/support/networks.js';
import { figure, report } from './measure.js';

const SEEDS = 200;

/** The gambler's ruin: from 1, the walk reaches `level` before 0 with probability 2 / (3^level - 1). */
const ruin = (level) => ({
  model: queue(0.25, 1),
  importance: (s) => s[0],
  target: (s) => s[0] === level,
  avoid: (s) => s[0] === 0,
});

function blocking(name, index) {
  const [network, exact] = NETWORKS[name];
  const estimate = async (problem, options) => (await estimateBlocking(problem, options))[index];
  return [estimate, network, exact[index]];
}

const hotSpot = (model, exact, capacity) => [
  estimateCellLoss,
  model({ capacity, stages: 1 }),
  exact[capacity],
];

// The name, the precision asked for, the estimator, the problem and its exact answer.
const PROBLEMS = [
  ['splitting: one queue, level 41', 0.1, estimateSteadyState, overflow(41), 3 ** -41],
  ['splitting: tandem, level 4', 0.1, estimateSteadyState, tandem(4), 6 ** -4],
  ['splitting: tandem, level 10', 0.1, estimateSteadyState, tandem(10), 6 ** -10],
  ['splitting: tandem, level 12', 0.2, estimateSteadyState, tandem(12), 6 ** -12],
  [
    'splitting: lossy tandem, capacity 14',
    0.1,
    estimateSteadyState,
    lossyTandem(14),
    SECOND_FULL[14],
  ],
  [
    'splitting: lossy tandem, capacity 21',
    0.1,
    estimateSteadyState,
    lossyTandem(21),
    SECOND_FULL[21],
  ],
  [
    'splitting: multiplexer loss ratio',
    0.2,
    estimateSteadyState,
    multiplexer(),
    MULTIPLEXER.lossRatio,
  ],
  ['hitting: ruin, level 42', 0.1, estimateHitting, ruin(42), 2 / (3 ** 42 - 1)],
  [
    'hitting: lossy tandem, capacity 8',
    0.1,
    estimateHitting,
    fillsBeforeEmpty(8),
    FILLS_BEFORE_EMPTY[8],
  ],
  [
    'hitting: lossy tandem, capacity 21',
    0.1,
    estimateHitting,
    fillsBeforeEmpty(21),
    FILLS_BEFORE_EMPTY[21],
  ],
  ['loss network: moderate star, class 3', 0.05, ...blocking('starModerate', 3)],
  ['loss network: two links, class 1', 0.05, ...blocking('rareTwoLink', 1)],
  ['loss network: rare star, class 5', 0.05, ...blocking('starRare', 5)],
  ['twisting: Model I, capacity 1200', 0.2, ...hotSpot(modelI, MODEL_I, 1200)],
  ['twisting: Model I, capacity 3000', 0.2, ...hotSpot(modelI, MODEL_I, 3000)],
  ['twisting: Model II, capacity 800', 0.2, ...hotSpot(modelII, MODEL_II, 800)],
].filter(([name]) => name.includes(process.argv[2] ?? ''));

let pooled = 0;
for (const [name, relativeError, estimate, problem, exact] of PROBLEMS) {
  const { scores } = await compareEstimators(
    { [name]: (seed) => estimate(problem, { seed, relativeError }) },
    { seeds: SEEDS, exact },
  );
  const { coverage, bias, biasError, converged, seconds } = scores[0];
  pooled += coverage / PROBLEMS.length;
  report(`${name}, ${figure(exact)} to ±${100 * relativeError}%`, 100 * coverage, '%', {
    least: 90,
  });
  console.log(
    `  bias ${(100 * bias).toFixed(2)}% ± ${(100 * biasError).toFixed(2)}%, ${100 * converged}% converged, ${figure(seconds)} s a run`,
  );
}
report(`pooled over ${PROBLEMS.length * SEEDS} runs`, 100 * pooled, '%', { least: 93 });
