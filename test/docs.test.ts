import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { filesIn, node, read, ROOT, runSamples, samplesOf } from './support/samples.js';

const PAGES = ['README.md', ...filesIn('docs', '.md')];

// The samples of the cluster page need Redis, and are run by its tests.
test.each(PAGES.filter((page) => samplesOf(page).length > 0 && !page.endsWith('cluster.md')))(
  'the samples of %s run',
  async (page) => {
    await expect(runSamples(samplesOf(page))).resolves.toBeUndefined();
  },
);

test('a sample that states a wrong result fails', async () => {
  await expect(runSamples(['1 + 1; // => 3'])).rejects.toThrow(/AssertionError/);
  await expect(runSamples(['1e-40 / 3; // ≈ 3.4e-41'])).rejects.toThrow(/AssertionError/);
});

test('the examples in the doc comments run', async () => {
  const entries = Object.keys(JSON.parse(read('package.json')).exports).filter(
    (entry) => !entry.endsWith('.json'),
  );
  const setUp = entries.map(
    (entry) => `Object.assign(globalThis, await import('${entry.replace('.', 'rarechain')}'));`,
  );
  // An example in a subpath's folder means that subpath's names, where they shadow the root's.
  const examples = filesIn('src', '.ts').flatMap((file) => {
    const own = setUp.find((line) => line.includes(`rarechain/${file.split(/[\\/]/)[1]}'`)) ?? '';
    return Array.from(
      read(file).matchAll(/@example\n(.*?)\n \*\//gs),
      ([, text]) => `${setUp[0]}${own}\n${text.replace(/^ \* ?/gm, '')}`,
    );
  });
  expect(examples.length).toBeGreaterThan(10);
  await runSamples(examples);
});

test('links between the pages lead somewhere', () => {
  const links = PAGES.flatMap((page) =>
    Array.from(read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g), ([, link]) =>
      join(dirname(page), link),
    ),
  );
  expect(links.filter((link) => !existsSync(join(ROOT, link)))).toEqual([]);
});

test.each([
  ['tandem-network.js', ['4'], /exact 7.716e-4/],
  ['multiplexer.js', ['30'], /h = 25 +\d/],
  ['three-stage-switch.js', ['2', '10'], /bursts of 100 +\d/],
  ['leaky-bucket-switch.js', ['8', '3e6'], /^8 +\d/m],
])('the example %s runs', async (name, args, expected) => {
  expect(await node(`docs/examples/${name}`, ...args)).toMatch(expected);
});

test('npm start prints the estimate, its interval and the exact value', async () => {
  const lastLine = (await node('docs/examples/tandem.js', '8', '1')).trim().split('\n').at(-1);
  const [value, low, high, exact] = lastLine.match(/[\d.]+e-\d+/g).map(Number);
  expect(exact).toBe(5.954e-7);
  expect(Math.abs(value - exact)).toBeLessThan(high - low);
});
