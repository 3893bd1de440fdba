/**
 * The subsets of a splitting run and their oversampling factors (μ), as plain JSON.
 *
 * Each importance function has a list of ascending thresholds, and a value at or above a threshold
 * lies beyond it. A subset is one bin of each function, so n thresholds make n + 1 subsets.
 */
export interface FactorTable {
  /** The format. Results have 1. */
  readonly version?: 1;
  readonly thresholds: readonly (readonly number[])[];
  /** One positive factor for each subset, with the bins of the first function running fastest. */
  readonly values: readonly number[];
}

export function tableOf(
  thresholds: FactorTable['thresholds'],
  values: ArrayLike<number>,
): FactorTable {
  return Object.freeze({
    version: 1,
    thresholds: Object.freeze(thresholds.map((axis) => Object.freeze([...axis]))),
    values: Object.freeze(Array.from(values)),
  });
}

/** Rounds factors to steps of 9%, so that moves between about equally likely subsets split nothing. */
export function cluster(factors: Float64Array): Float64Array {
  return factors.map((factor) => 2 ** (Math.round(8 * Math.log2(factor)) / 8));
}
