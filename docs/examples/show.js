/** An estimate in one column of a table. A star marks one that has not converged. */
export function show({ value, relativeError, converged }) {
  if (value === 0) return 'not seen'.padEnd(20);
  return `${value.toExponential(2)} ±${(100 * relativeError).toFixed(0)}%${converged ? '' : '*'}`.padEnd(
    20,
  );
}
