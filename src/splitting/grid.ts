/**
 * The cells into which thresholds divide the values of the importance functions. Bin b of an axis
 * holds the values from threshold b - 1 up to, but not including, threshold b. Cells are numbered
 * with the first axis running fastest.
 */
export class Grid {
  /** The number of bins on each axis. */
  readonly shape: readonly number[];
  readonly strides: readonly number[];
  readonly cells: number;

  constructor(readonly thresholds: readonly (readonly number[])[]) {
    this.shape = thresholds.map((axis) => axis.length + 1);
    let cells = 1;
    this.strides = this.shape.map((bins) => (cells *= bins) / bins);
    this.cells = cells;
  }

  binOf(cell: number, axis: number): number {
    return Math.floor(cell / this.strides[axis]) % this.shape[axis];
  }

  /** Replaces each entry by the sum over the cells that are at least as high on every axis. */
  sumUpwards(table: Float64Array): void {
    this.strides.forEach((stride, axis) => {
      for (let cell = this.cells - 1; cell >= 0; cell--) {
        if (this.binOf(cell, axis) > 0) table[cell - stride] += table[cell];
      }
    });
  }

  /** Raises entries just enough for the table not to fall along any axis. */
  makeMonotone(table: Float64Array): void {
    this.strides.forEach((stride, axis) => {
      for (let cell = 0; cell < this.cells; cell++) {
        if (this.binOf(cell, axis) > 0) table[cell] = Math.max(table[cell], table[cell - stride]);
      }
    });
  }
}
