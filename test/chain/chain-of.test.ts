import { expect, test } from 'vitest';
import { chainOf, defineModel, stationary } from '../../src/index.js';
import { expectError, expectRelative, sum } from '../support/compare.js';
import { lossyTandem, queue, SECOND_FULL } from '../support/models.js';

const modelWith = (step, initial = [0]) => defineModel({ initial, step });

test.each([8, 14, 21])('the lossy tandem of capacity %d is solved to 1e-12', (capacity) => {
  const { model, measure } = lossyTandem(capacity);
  const { chain, states } = chainOf(model);
  expect(chain.size).toBe((capacity + 1) ** 2);
  expectRelative(
    sum(stationary(chain).filter((_, i) => measure(states[i]))),
    SECOND_FULL[capacity],
    1e-12,
  );
});

test('every finite draw is enumerated, also when one depends on another', () => {
  const { chain, states } = chainOf(
    modelWith((s, random) => {
      const way = random.choice([0, 2, 0, 1, 1, 0]);
      if (way === 1) s[0] = random.binomial(2, 0.1);
      else if (way === 3) s[0] = random.integer(1 + random.integer(2));
      else s[0] = random.bernoulli(1e-30) ? 3 : random.binomial(2, 1) + random.bernoulli(0);
    }, new Uint8Array(1)),
  );
  expect(states).toEqual([0, 1, 2, 3].map((value) => Uint8Array.of(value)));
  expectRelative(
    chain.toArray()[0],
    [0.405 + 0.1875, 0.09 + 0.0625, 0.005 + 0.25, 0.25e-30],
    1e-14,
  );
});

test('0 and -0 are one state', () => {
  expect(chainOf(modelWith((s) => void (s[0] = -s[0]))).chain.size).toBe(1);
});

test.each([
  [(s, r) => r.uniform(), 'not-enumerable', /uniform\(\) is continuous/],
  [(s, r) => r.exponential(1), 'not-enumerable', /continuous/],
  [(s, r) => r.poisson(1), 'not-enumerable', /unbounded/],
  [
    (s, r) => {
      while (!r.bernoulli(0.5));
    },
    'not-enumerable',
    /unbounded/,
  ],
  [(s) => (s[0] = NaN), 'invalid-model', /NaN into state\[0\]/],
  [(s) => [s[0] + 1], 'invalid-model', /in place/],
  [async () => {}, 'invalid-model', /synchronous/],
  [(s) => (s[0] = Math.random()), 'invalid-model', /Math.random/],
  [(s) => s.missing.field, 'model-threw', /at state \[0\]/],
])('a step that cannot be enumerated is refused: %#', (step, code, message) => {
  expectError(() => chainOf(modelWith(step)), code, message);
});

test('too many states or outcomes are refused, naming the option', () => {
  expectError(
    () => chainOf(queue(), { maxStates: 1000 }),
    'too-large',
    /more than 1000 states.*maxStates/,
  );
  expectError(
    () =>
      chainOf(
        modelWith((s, r) => r.integer(1e12)),
        { maxOutcomes: 1e4 },
      ),
    'too-large',
    /maxOutcomes/,
  );
});
