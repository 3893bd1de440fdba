// Is a bad importance function ever believed, and a good one ever doubted? It takes several minutes.

import { estimateSteadyState } from 'rarechain';
import { tandem } from '../../test/support/models.js';
import { report } from '../measure.js';

const [LEVEL, SEEDS] = [30, 20];
const exact = 6 ** -LEVEL;

async function study(problem) {
  const runs = [];
  // A loose target is the harder test, since it lets a run stop early.
  for (let seed = 1; seed <= SEEDS; seed++)
    runs.push(await estimateSteadyState(problem, { seed, relativeError: 0.3, maxSteps: 2e8 }));
  return runs;
}

const bad = await study({ ...tandem(LEVEL), importance: (s) => Math.min(s[0], s[1]) });
const believed = bad.filter(({ converged, warnings }) => converged && warnings.length === 0);
const wrong = believed.filter(
  ({ value, relativeError }) => Math.abs(value - exact) > 2 * relativeError * value,
);
report(`min(Q1, Q2): runs of ${SEEDS} that are believed and wrong`, wrong.length, '', { most: 0 });
const codes = bad.flatMap(({ warnings }) => warnings.map(({ code }) => code));
for (const code of new Set(codes))
  report(`  with the warning ${code}`, codes.filter((other) => other === code).length, '');

const good = await study(tandem(LEVEL));
report(
  `Q1 + 1.5 Q2: runs of ${SEEDS} that warn`,
  good.filter(({ warnings }) => warnings.length > 0).length,
  '',
  { most: 1 },
);
