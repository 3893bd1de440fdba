import fc from 'fast-check';
import { range, sum } from '../support/compare.js';

export const smallNetworks = fc.integer({ min: 1, max: 3 }).chain((links) => {
  const each = (value) => fc.array(value, { minLength: links, maxLength: links });
  const demand = each(fc.nat(2)).filter((units) => sum(units) > 0);
  const classes = fc.array(fc.record({ load: fc.constantFrom(0, 0.01, 0.7, 2, 9), demand }), {
    minLength: 1,
    maxLength: 3,
  });
  return fc.record({ capacities: each(fc.integer({ min: 2, max: 5 })), classes });
});

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));

/** The product form by brute force: every state that can occur, its probability, and each class's blocking. */
export function enumerate({ capacities, classes }) {
  const freeIn = (calls) =>
    capacities.map((capacity, j) => capacity - sum(calls.map((n, k) => n * classes[k].demand[j])));
  const states = classes
    .reduce(
      (partial, { load }) =>
        partial.flatMap((calls) => range(load > 0 ? 6 : 1, (n) => [...calls, n])),
      [[]],
    )
    .filter((calls) => freeIn(calls).every((free) => free >= 0));
  const weights = states.map((calls) =>
    calls.reduce((weight, n, k) => (weight * classes[k].load ** n) / factorial(n), 1),
  );
  const pi = weights.map((weight) => weight / sum(weights));
  const blocking = classes.map(({ demand }) =>
    sum(pi.filter((_, i) => freeIn(states[i]).some((free, j) => free < demand[j]))),
  );
  return { states, pi, blocking, freeIn };
}
