// Cell loss in the third stage at load 0.9, on all cores, beside the exact loss of one stage alone.
// Usage: node three-stage-switch.js [elementSize] [capacity]. The default takes a few minutes.

import { chainOf, estimateSteadyState, stationary } from 'rarechain';
import { multiplexer } from 'rarechain/models';
import { threads } from 'rarechain/threads';
import { show } from './show.js';

const [elementSize = 8, capacity = 240] = process.argv.slice(2).map(Number);
const executor = threads();

/** One buffer that `ports` sources feed directly, with their bursts whole. */
function singleStage(ports, meanBurst) {
  const { model, measure } = multiplexer({ ports, capacity, load: 0.9, meanBurst });
  const { chain, states } = chainOf(model);
  return stationary(chain).reduce((sum, p, i) => sum + p * measure(states[i]), 0) / 0.9;
}

console.log(`${''.padEnd(15)}${'three stages'.padEnd(20)}one stage, ${elementSize} sources`);
for (const meanBurst of [5, 10, 20, 50, 100]) {
  const problem = {
    module: import.meta.resolve('rarechain/models'),
    export: 'threeStageSwitch',
    args: { elementSize, capacity, meanBurst },
  };
  const estimate = await estimateSteadyState(problem, {
    seed: 1,
    relativeError: 0.2,
    maxSeconds: 300,
    executor,
  });
  console.log(
    `bursts of ${meanBurst}`.padEnd(15) +
      show(estimate) +
      singleStage(elementSize, meanBurst).toExponential(2),
  );
}
await executor.close();
