// Usage: node bench/probe.js task size. Measures one task in a process that has done nothing else.

import * as rarechain from 'rarechain';
import { leakyBucketSwitch, modelI, multiplexer, threeStageSwitch } from 'rarechain/models';
import { lossyTandem, overflow, tandem } from '../test/support/models.js';
import { mesh } from '../test/support/networks.js';
import { denseRows, tandemChain } from './chains.js';
import { peakMegabytes, timed } from './measure.js';

const steps = (maxSteps) => ({ seed: 1, relativeError: 0, maxSteps });
const sideOf = (size) => Math.round(Math.sqrt(size));

// Each prepares its input, and gives the call to measure.
const TASKS = {
  dense(states) {
    const chain = rarechain.dtmc(denseRows(states));
    return () => rarechain.stationary(chain);
  },
  grid(states) {
    const { chain } = tandemChain(sideOf(states), { shuffle: true });
    return () => rarechain.stationary(chain);
  },
  chainOf: (states) => () => rarechain.chainOf(lossyTandem(sideOf(states) - 1).model),
  splitting: (count) => () => rarechain.estimateSteadyState(tandem(20), steps(count)),
  blocking: (count) => () => rarechain.estimateBlocking(mesh(10, 30, 3, 0.9), steps(count)),
  twisting: (count) => () => rarechain.estimateCellLoss(modelI({ capacity: 1200 }), steps(count)),
  async afterFiveModels(count) {
    const others = [
      overflow(30),
      lossyTandem(21),
      multiplexer(),
      threeStageSwitch(),
      leakyBucketSwitch(),
    ];
    for (const problem of others) await rarechain.estimateSteadyState(problem, steps(1e6));
    return TASKS.splitting(count);
  },
};

const before = peakMegabytes();
const { seconds } = await timed(await TASKS[process.argv[2]](Number(process.argv[3])));
console.log(JSON.stringify({ seconds, megabytes: peakMegabytes() - before }));
