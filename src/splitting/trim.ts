/**
 * Flattens the factors beyond the event: a cell deserves its factor only in proportion to the share
 * of the estimate that comes from cells at least as rare.
 */
export function trim(factors: Float64Array, contributions: Float64Array): Float64Array {
  const byFactor = new Map<number, number>();
  factors.forEach((factor, cell) =>
    byFactor.set(factor, (byFactor.get(factor) ?? 0) + contributions[cell]),
  );
  const levels = [...byFactor.keys()].sort((a, b) => a - b);
  const beyond = levels.map((factor) => byFactor.get(factor) as number);
  for (let i = levels.length - 2; i >= 0; i--) beyond[i] += beyond[i + 1];
  if (beyond[0] === 0) return factors;
  let highest = 1;
  levels.forEach((factor, i) =>
    byFactor.set(factor, (highest = Math.max(highest, factor * (beyond[i] / beyond[0])))),
  );
  return factors.map((factor) => byFactor.get(factor) as number);
}
