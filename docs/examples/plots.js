// Draws one plot of each kind. Usage: node plots.js folder

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chainOf, estimateDistribution, estimateSteadyState, stationary } from 'rarechain';
import { modelI, multiplexer, tandemNetwork } from 'rarechain/models';
import { plotConvergence, plotCumulant, plotDistribution, plotVisits } from 'rarechain/plot';

const save = (name, svg) => writeFileSync(join(process.argv[2] ?? '.', `${name}.svg`), svg);

const { model, importance, readers } = multiplexer({ capacity: 60, meanBurst: 1.8 });
const { pmf } = await estimateDistribution(
  { model, importance, variable: readers.queueLength, max: 60 },
  { seed: 1, relativeError: 0.3 },
);
const { chain, states } = chainOf(model);
const exact = new Float64Array(61);
stationary(chain).forEach((p, i) => (exact[readers.queueLength(states[i])] += p));
save(
  'distribution',
  plotDistribution(pmf, { exact, title: "A multiplexer's queue, from one run", xLabel: 'cells' }),
);

const reports = [];
const problem = { ...tandemNetwork({ level: 10 }), importance: [(s) => s[0], (s) => s[1]] };
const estimate = await estimateSteadyState(problem, {
  seed: 1,
  relativeError: 0.07,
  onProgress: (report) => reports.push(report),
});
save(
  'convergence',
  plotConvergence(reports, { exact: 6 ** -10, title: 'Both queues hold 10 or more' }),
);
save(
  'visits',
  plotVisits(estimate, {
    title: 'Where the splitting went',
    xLabel: 'first queue',
    yLabel: 'second queue',
  }),
);

save('cumulant', plotCumulant(modelI().sources, { title: 'Model I' }));
