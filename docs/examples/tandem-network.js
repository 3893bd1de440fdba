// The same rare event by each method. Usage: node tandem-network.js [level]

import { estimateSteadyState } from 'rarechain';
import { tandemNetwork } from 'rarechain/models';
import { show } from './show.js';

const level = Number(process.argv[2] ?? 15);
const problem = tandemNetwork({ level });
console.log(`P(both queues hold ${level} or more), exact ${(6 ** -level).toExponential(3)}`);
for (const method of ['dpr', 'restart', 'crude']) {
  const estimate = await estimateSteadyState(problem, {
    seed: 1,
    method,
    relativeError: 0.1,
    maxSteps: 5e7,
  });
  console.log(`${method.padEnd(9)}${show(estimate)}speed-up ${estimate.speedUp.toPrecision(2)}`);
}
