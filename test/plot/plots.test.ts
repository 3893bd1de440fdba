import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DOMParser } from 'linkedom';
import { expect, test } from 'vitest';
import {
  plotConvergence,
  plotCumulant,
  plotDistribution,
  plotVisits,
} from '../../src/plot/index.js';
import { expectError, expectRelative } from '../support/compare.js';
import { node } from '../support/samples.js';

const parse = (svg) => new DOMParser().parseFromString(svg, 'image/svg+xml');
const numbers = (svg, selector, name) =>
  Array.from(parse(svg).querySelectorAll(selector), (element) =>
    Number(element.getAttribute(name)),
  );
const texts = (svg) =>
  Array.from(parse(svg).querySelectorAll('text'), (element) => element.textContent);
const estimate = (value, converged = true) => ({
  value,
  interval: [value / 2, converged ? 2 * value : Infinity],
  converged,
  confidence: 0.9,
});

test('a distribution lies on a logarithmic axis down to 1e-200, with its band, and gaps for zeros', () => {
  const svg = plotDistribution(
    [estimate(1), estimate(1e-50), estimate(0), estimate(1e-200, false)],
    { exact: (j) => 10 ** (-50 * j) },
  );
  expect(svg).toMatch(/^<svg xmlns="http:\/\/www.w3.org\/2000\/svg"/);
  expect(svg).not.toMatch(/NaN|Infinity/);
  const [top, second, last] = numbers(svg, 'circle', 'cy');
  expectRelative((second - top) / (last - top), 1 / 4, 1e-6);
  expect(
    Array.from(
      parse(svg).querySelectorAll('circle'),
      (dot) => dot.getAttribute('fill') === 'white',
    ),
  ).toEqual([false, false, true]);
  expect(
    parse(svg).querySelectorAll('[aria-label="area"] path, [aria-label="line"] path'),
  ).toHaveLength(2);
  expect(texts(svg)).toEqual(
    expect.arrayContaining(['1e-200', expect.stringContaining('90% intervals')]),
  );
});

test("a user's text stays text", () => {
  const title = '</text><script>alert("&amp;")</script>\u00a0]]>';
  const svg = plotDistribution([0.5, 0.1], { title, xLabel: '<b>\u0001', yLabel: '" onload="x' });
  expect(texts(svg)).toEqual(
    expect.arrayContaining([title, expect.stringContaining('<b>'), '" onload="x']),
  );
  expect(parse(svg).querySelectorAll('script, b, [onload]')).toHaveLength(0);
  expect(svg).not.toContain('\u0001');
});

test('the convergence plot ends at the last report, on the exact line', () => {
  const reports = [
    { steps: 0, value: 0, interval: [0, Infinity] },
    { steps: 10, ...estimate(3e-40) },
    { steps: 20, ...estimate(2e-40) },
  ];
  const svg = plotConvergence(reports, { exact: 2e-40 });
  expect(numbers(svg, 'circle', 'cy')).toEqual(
    numbers(svg, '[aria-label="rule"] line', 'y1').slice(0, 1),
  );
});

test('the visit map has a rectangle for each subset that was visited', () => {
  const factors = { thresholds: [[1, 3], [5]], values: [1, 1, 1, 1, 1, 1] };
  const widths = numbers(
    plotVisits({ factors, visits: Float64Array.of(9, 8, 0, 0, 0, 1) }),
    'rect',
    'width',
  );
  expect(widths).toHaveLength(3);
  expectRelative(
    widths,
    widths.map(() => widths[0]),
    1e-6,
  );
  expect(
    numbers(
      plotVisits({ factors: { thresholds: [[1]], values: [1, 2] }, visits: Float64Array.of(5, 5) }),
      'rect',
      'height',
    ),
  ).toHaveLength(2);
});

test('θ is marked, for sources and for a chain', () => {
  expect(texts(plotCumulant({ count: 2, offToOn: 1, onToOff: 0, emit: 0.25 }))).toContain(
    'θ = 2.19722',
  );
  expect(
    texts(
      plotCumulant({
        size: 1,
        transitions: [
          [0, 0, 0.25, 1],
          [0, 0, 0.75, -1],
        ].values(),
      }),
    ),
  ).toContain('θ = 1.09861');
});

test.each([
  () => plotDistribution([0, 0]),
  () => plotDistribution([0.5, NaN]),
  () => plotDistribution([0.5], { exact: [1, 2] }),
  () => plotDistribution([0.5], { title: 7 }),
  () => plotConvergence([]),
  () => plotVisits({ value: 1 }),
])('bad input is refused: %s', (call) => expectError(call, 'invalid-argument', /must be/));

test('the example draws all four', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'rarechain-'));
  await node('docs/examples/plots.js', folder);
  expect(readdirSync(folder)).toHaveLength(4);
  rmSync(folder, { recursive: true });
});
