import { isDeepStrictEqual } from 'node:util';
import { estimateSteadyState } from 'rarechain';
import { threads } from 'rarechain/threads';
import { lossyTandem, SECOND_FULL, tandem } from '../../test/support/models.js';
import { figure, medianOf, report, reportEstimate, timed, withC } from '../measure.js';

const estimate = (problem, options) => () => estimateSteadyState(problem, { seed: 1, ...options });

await reportEstimate(
  'lossy tandem, capacity 21, to ±5%',
  SECOND_FULL[21],
  { most: 3 },
  estimate(lossyTandem(21)),
);
await reportEstimate('tandem, level 20, to ±5%', 6 ** -20, { most: 10 }, estimate(tandem(20)));
await reportEstimate(
  'tandem, level 60, to ±20%',
  6 ** -60,
  { most: 30 },
  estimate(tandem(60), { relativeError: 0.2 }),
);

const STEPS = 3e7;
await withC('tandem.c', async (run) => {
  // The two take turns, so that a change in the machine's speed affects both.
  const pairs = [];
  for (let turn = 0; turn < 5; turn++) {
    const { result, seconds } = await timed(
      estimate(tandem(20), { relativeError: 0, maxSteps: STEPS }),
    );
    const { thresholds, values } = result.factors;
    const input = [values.length, ...thresholds[0], ...values].join(' ');
    const [inC, value] = String(run([20, STEPS], input))
      .split(' ')
      .map(Number);
    pairs.push({ ours: (1e9 * seconds) / STEPS, inC, value });
  }
  const { ours, inC, value } = pairs.sort((a, b) => a.ours / a.inC - b.ours / b.inC)[2];
  report('time per step, tuning included', ours, 'ns');
  report(`the same in C, with the same factors (estimate ${figure(value)})`, inC, 'ns');
  report('time per step against C', ours / inC, 'times', { most: 2.5 });
});

const named = {
  module: new URL('../../test/support/models.js', import.meta.url),
  export: 'tandem',
  args: 20,
};
const runs = [];
for (const size of [1, 2]) {
  const executor = threads({ size });
  runs.push(await medianOf(3, estimate(named, { executor })));
  report(`tandem, level 20, to ±5%, on ${size} of the threads`, runs.at(-1).seconds, 's');
  await executor.close();
}
report('two threads against one', runs[0].seconds / runs[1].seconds, 'times as fast', {
  least: 1.7,
});
if (!isDeepStrictEqual(runs[0].result, runs[1].result))
  throw new Error('the results differ between thread counts');
console.log('  the results are identical');
