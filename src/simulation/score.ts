/** How one estimator did. Errors are relative to `exact`, or without it to the estimator's own mean. */
export interface Score {
  readonly name: string;
  readonly runs: number;
  readonly mean: number;
  /** The mean's relative distance from the truth, and the standard error of that. */
  readonly bias?: number;
  readonly biasError?: number;
  /** The standard deviation of one run, relative. An `Estimate`'s `relativeError` is about twice this. */
  readonly relativeDeviation: number;
  /** The relative root mean square error, which holds the bias too. */
  readonly relativeRmse?: number;
  /** The share of the runs whose interval held the truth, if they had intervals. */
  readonly coverage?: number;
  /** The share of the runs that converged, if they said. */
  readonly converged?: number;
  /** The mean time of a run. */
  readonly seconds: number;
  /** The squared relative deviation times the seconds: it does not depend on a run's length, and lower is better. */
  readonly varianceTime: number;
}

/** One run of an estimator. */
export interface Timed {
  readonly value: number;
  readonly interval?: readonly number[];
  readonly converged?: boolean;
  readonly seconds: number;
}

export function scoreOf(name: string, runs: readonly Timed[], exact: number | undefined): Score {
  const meanOf = (term: (run: Timed) => number): number =>
    runs.reduce((sum, run) => sum + term(run), 0) / runs.length;
  const mean = meanOf(({ value }) => value);
  // Dividing before squaring keeps a value like 1e-200 from underflowing.
  const unit = Math.abs(exact ?? mean);
  const variance =
    unit === 0
      ? Infinity
      : (meanOf(({ value }) => ((value - mean) / unit) ** 2) * runs.length) / (runs.length - 1);
  const seconds = meanOf((run) => run.seconds);
  const covers = ({ interval }: Timed): number =>
    +(
      interval !== undefined &&
      exact !== undefined &&
      interval[0] <= exact &&
      exact <= interval[1]
    );
  return Object.freeze({
    name,
    runs: runs.length,
    mean,
    relativeDeviation: Math.sqrt(variance),
    seconds,
    varianceTime: variance === Infinity ? Infinity : variance * seconds,
    ...(exact !== undefined && {
      bias: (mean - exact) / unit,
      biasError: Math.sqrt(variance / runs.length),
      relativeRmse: Math.sqrt(meanOf(({ value }) => ((value - exact) / unit) ** 2)),
    }),
    ...(exact !== undefined &&
      runs.some(({ interval }) => interval) && { coverage: meanOf(covers) }),
    ...(runs.some(({ converged }) => converged !== undefined) && {
      converged: meanOf(({ converged }) => +(converged === true)),
    }),
  });
}
