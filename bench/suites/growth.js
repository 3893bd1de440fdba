import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { figure, report } from '../measure.js';

const PROBE = fileURLToPath(new URL('../probe.js', import.meta.url));
const probe = (task, size) => JSON.parse(execFileSync(process.execPath, [PROBE, task, size]));

for (const [task, size, unit] of [
  ['dense', 200, 'states'],
  ['grid', 1e4, 'states'],
  ['chainOf', 5e4, 'states'],
  ['splitting', 5e6, 'steps'],
  ['blocking', 2e4, 'sweeps'],
  ['twisting', 2e6, 'slots'],
]) {
  const [small, large] = [probe(task, size), probe(task, 10 * size)];
  report(
    `${task}, from ${figure(size)} ${unit} to ten times that`,
    large.seconds / small.seconds,
    'times the time',
  );
  console.log(
    `  ${figure(small.seconds)} s to ${figure(large.seconds)} s; peak memory up by ${figure(small.megabytes)} MB, and by ${figure(large.megabytes)} MB`,
  );
}

const slowdowns = Array.from(
  { length: 3 },
  () => probe('afterFiveModels', 3e7).seconds / probe('splitting', 3e7).seconds,
);
report(
  'a step after five other models, against a new process',
  slowdowns.sort((a, b) => a - b)[1],
  'times',
  { most: 1.5 },
);
