import { certainCount, poissonWeights, type Weights } from '../../numeric/poisson-weights.js';
import type { StoredChain } from '../chain.js';
import { rowSums, transpose, type Sparse } from '../sparse.js';

/** Smaller probabilities become 0, because arithmetic on subnormal numbers is very slow. */
const LEAST_MASS = 1e-290;

/**
 * A chain as steps that all come at one rate (Jensen, 1953). A ctmc's steps are a Poisson process at
 * its largest exit rate, in which a slower state sometimes stays put. A dtmc takes one each unit.
 */
export class Uniformized {
  readonly size: number;
  /** The steps in a unit of time. */
  readonly rate: number;
  /** The multiplications in one step. */
  readonly work: number;
  readonly discrete: boolean;
  /** For each state, the probabilities of moving into it, its own first, padded to whole fours. */
  private readonly incoming: Sparse;

  constructor({ kind, size, rates, diagonal }: StoredChain) {
    const exits = rowSums(rates);
    this.size = size;
    this.discrete = kind === 'dtmc';
    const rate = (this.rate = this.discrete ? 1 : exits.reduce((a, b) => Math.max(a, b)));
    this.work = size + rates.values.length;
    const stay = this.discrete
      ? diagonal
      : exits.map((exit) => (exit === 0 ? 1 : (rate - exit) / rate));
    this.incoming = inFours(transpose(rates), rate, stay);
  }

  /** The distribution of the number of steps in a time. */
  stepsIn(time: number, cutoff: number): Weights {
    return this.discrete ? certainCount(time) : poissonWeights(this.rate * time, cutoff);
  }

  /** Writes the distribution one step after `from` into `to`. */
  step(from: Float64Array, to: Float64Array): void {
    const { starts, columns, values } = this.incoming;
    for (let state = 0, at = 0, size = this.size; state < size; state++) {
      const end = starts[state + 1];
      let sum = 0;
      do {
        sum +=
          values[at] * from[columns[at]] +
          values[at + 1] * from[columns[at + 1]] +
          (values[at + 2] * from[columns[at + 2]] + values[at + 3] * from[columns[at + 3]]);
        at = (at + 4) | 0;
      } while (at < end);
      to[state] = sum < LEAST_MASS ? 0 : sum;
    }
  }
}

/** Rows are short, so a loop over single entries would spend most of its time on the loop itself. */
function inFours(rates: Sparse, rate: number, stay: Float64Array): Sparse {
  const { size } = rates;
  const starts = new Int32Array(size + 1);
  for (let row = 0; row < size; row++)
    starts[row + 1] = starts[row] + ((rates.starts[row + 1] - rates.starts[row] + 4) & ~3);
  const [columns, values] = [new Int32Array(starts[size]), new Float64Array(starts[size])];
  for (let row = 0; row < size; row++) {
    let to = starts[row];
    columns[to] = row;
    values[to++] = stay[row];
    for (let at = rates.starts[row]; at < rates.starts[row + 1]; at++) {
      columns[to] = rates.columns[at];
      values[to++] = rates.values[at] / rate;
    }
  }
  return { size, starts, columns, values };
}
