import { estimateBlocking, exactBlocking } from 'rarechain';
import { mesh, NETWORKS } from '../../test/support/networks.js';
import { figure, peakMegabytes, report, timed } from '../measure.js';

const [star, exact] = NETWORKS.starModerate;
const solved = await timed(() => exactBlocking(star));
report('exactBlocking of the moderate star', solved.seconds, 's', { most: 30 });
report('  peak memory of the process', peakMegabytes(), 'MB', { most: 2000 });

for (const [name, relativeError, most] of [
  ['starModerate', 0.02, 5],
  ['starRare', 0.05, 10],
]) {
  const [network, truth] = NETWORKS[name];
  const { result, seconds } = await timed(() =>
    estimateBlocking(network, { seed: 1, relativeError }),
  );
  report(
    `all classes of ${name} to ±${100 * relativeError}%`,
    result.every(({ converged }) => converged) ? seconds : Infinity,
    's',
    { most },
  );
  const covered = truth.map(() => 0);
  for (let seed = 1; seed <= 200; seed++) {
    (await estimateBlocking(network, { seed, relativeError })).forEach(
      ({ interval }, k) => (covered[k] += interval[0] <= truth[k] && truth[k] <= interval[1]),
    );
  }
  report('  coverage of its worst class over 200 seeds', Math.min(...covered) / 2, '%', {
    least: 90,
  });
}

console.log("\nThe paper's Table 1: blocking in %, after 130,000 sweeps");
const methods = ['poisson', 'poisson-virtual', 'uniform', 'uniform-virtual', 'auto'];
const row = (cells) =>
  console.log(cells.map((cell, i) => String(cell).padEnd(i < 2 ? 9 : 19)).join(''));
const run = (method, maxSteps) =>
  timed(() => estimateBlocking(star, { seed: 1, method, relativeError: 0, maxSteps }));
const [short, long] = [[], []];
for (const method of methods) short.push(await run(method, 1.3e5));
row(['class', 'exact', ...methods]);
const percent = ({ value, relativeError }) =>
  `${(100 * value).toFixed(4)} ±${(100 * value * relativeError).toFixed(4)}`;
exact.forEach((p, k) =>
  row([k + 1, (100 * p).toFixed(4), ...short.map(({ result }) => percent(result[k]))]),
);

console.log('\nRelative variance x seconds, over the classes (lower is better)');
for (const method of methods) long.push(await run(method, method === 'auto' ? 1e6 : 1e7));
long.forEach(({ result, seconds }, i) => {
  const costs = result
    .map(({ standardError }, k) => seconds * (standardError / exact[k]) ** 2)
    .sort((a, b) => a - b);
  console.log(`${methods[i].padEnd(18)} ${figure(costs[0])} to ${figure(costs.at(-1))}`);
});

console.log();
const large = await timed(() => estimateBlocking(mesh(100, 1000, 3, 0.8), { seed: 1 }));
report(
  '100 links and 1,000 classes, all to ±5%',
  large.result.every(({ converged }) => converged) ? large.seconds : Infinity,
  's',
);
for (const [links, classes, hops] of [
  [100, 1000, 3],
  [100, 1000, 30],
  [300, 3000, 3],
]) {
  const network = mesh(links, classes, hops, 0.8);
  const sweeps = (maxSteps) =>
    timed(() =>
      estimateBlocking(network, { seed: 1, method: 'poisson-virtual', relativeError: 0, maxSteps }),
    );
  const extra = (await sweeps(30_000)).seconds - (await sweeps(10_000)).seconds;
  report(
    `a sweep of ${classes} classes with ${hops} hops each, for each hop`,
    (1e9 * extra) / 20_000 / (classes * hops),
    'ns',
  );
}
