// The paper's formulas, written as it prints them, on mathjs's own matrix arithmetic.
import { add, fraction, inv, lusolve, multiply, subtract } from 'mathjs';
import { range, sum } from './compare.js';

export const fractionsOf = (weights) =>
  weights.map((row) => row.map((weight) => fraction(weight, sum(row))));
export const text = (x) => (Array.isArray(x) ? x.map(text) : fraction(x).toFraction());
export const block = (rows, from, to) => from.map((i) => to.map((j) => rows[i][j]));
const identity = (size) => range(size, (i) => range(size, (j) => fraction(+(i === j))));

export function normalized(weights) {
  const total = weights.reduce((a, b) => a.add(b));
  return weights.map((weight) => weight.div(total));
}

export function stationaryBySolve(rows) {
  const states = range(rows.length);
  const system = states.map((j) =>
    states.map((i) => (j === 0 ? fraction(1) : rows[i][j].sub(+(i === j)))),
  );
  return lusolve(
    system,
    states.map((j) => fraction(+(j === 0))),
  ).flat();
}

/** P21 (I - P11)^-1 P12, as a function of two states in the set. */
function detours(rows, inside) {
  const [set, rest] = [true, false].map((side) =>
    range(rows.length).filter((i) => inside(i) === side),
  );
  if (rest.length === 0 || set.length === 0) return () => fraction(0);
  const fundamental = inv(subtract(identity(rest.length), block(rows, rest, rest)));
  const product = multiply(multiply(block(rows, set, rest), fundamental), block(rows, rest, set));
  return (i, j) => product[set.indexOf(i)][set.indexOf(j)];
}

/** Equation (2). */
export function printedR(rows, inside, factor) {
  const detour = detours(rows, inside);
  const kept = factor === Infinity ? fraction(0) : fraction(factor).inverse();
  return rows.map((row, i) =>
    row.map((p, j) =>
      !inside(i) ? p : inside(j) ? add(p, detour(i, j).mul(fraction(1).sub(kept))) : p.mul(kept),
    ),
  );
}

/** Equation (12), for ascending factors. */
export function printedM(rows, levels, factors) {
  const detour = factors.map((_, k) => detours(rows, (i) => levels[i] >= k));
  return rows.map((row, i) =>
    row.map((p, j) => {
      const [own, lower] = [factors[levels[i]], Math.min(levels[i], levels[j])];
      let entry = p.mul(factors[lower]).div(own);
      for (let k = 1; k <= lower; k++)
        entry = entry.add(
          detour[k](i, j)
            .mul(factors[k].sub(factors[k - 1]))
            .div(own),
        );
      return entry;
    }),
  );
}
