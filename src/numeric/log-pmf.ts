// Poisson and binomial log-probabilities in the saddle-point form of C. Loader (2000). Sums of
// log-factorials cancel for large counts; this form keeps its accuracy.

const LOG_TWO_PI = Math.log(2 * Math.PI);

/** log(n!) less Stirling's approximation of it, for an integer n >= 1. */
function stirlingError(n: number): number {
  if (n < 20) {
    let ratio = 1;
    for (let k = 1; k <= n; k++) ratio *= (k * Math.E) / n;
    return Math.log(ratio) - (LOG_TWO_PI + Math.log(n)) / 2;
  }
  const x = 1 / (n * n);
  return (1 / 12 - x * (1 / 360 - x * (1 / 1260 - x * (1 / 1680 - x / 1188)))) / n;
}

/** count log(count / mean) + mean - count, by its series where those terms cancel. */
function deviance(count: number, mean: number): number {
  const v = (count - mean) / (count + mean);
  if (Math.abs(v) > 0.2) return count * Math.log(count / mean) + mean - count;
  let series = 0;
  for (let odd = 25; odd >= 3; odd -= 2) series = (series + 1 / odd) * v * v;
  return (count - mean) * v + 2 * count * v * series;
}

/** log P(X = count) for a Poisson variable with a positive mean. */
export function logPoisson(count: number, mean: number): number {
  if (count === 0) return -mean;
  return -stirlingError(count) - deviance(count, mean) - (LOG_TWO_PI + Math.log(count)) / 2;
}

/** log P(X = count) for a binomial variable with 0 < p < 1. */
export function logBinomial(count: number, n: number, p: number): number {
  if (count === 0) return n * Math.log1p(-p);
  if (count === n) return n * Math.log(p);
  return logPoisson(count, n * p) + logPoisson(n - count, n * (1 - p)) - logPoisson(n, n);
}
