import { total, type Fraction } from './rational.js';

/**
 * The core's elimination, in fractions and without its sparse machinery. It removes the states of
 * `order` from `rows`, in place, tells `onFill` of all the mass that it moves, and gives the pivots.
 */
export function eliminate(
  rows: Fraction[][],
  order: readonly number[],
  onFill?: (from: number, through: number, to: number, mass: Fraction) => void,
): Fraction[] {
  const left = new Set(rows.keys());
  return order.map((k) => {
    left.delete(k);
    const targets = [...left].filter((j) => rows[k][j].n > 0n);
    const pivot = total(targets.map((j) => rows[k][j]));
    for (const i of left) {
      if (rows[i][k].n === 0n) continue;
      const visits = rows[i][k].div(pivot);
      for (const j of targets) {
        const mass = visits.mul(rows[k][j]);
        rows[i][j] = rows[i][j].add(mass);
        onFill?.(i, k, j, mass);
      }
    }
    return pivot;
  });
}
