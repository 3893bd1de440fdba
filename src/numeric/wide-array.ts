const BASE = 2 ** 128;
const INVERSE = 2 ** -128;
const HIGH = 2 ** 64;
const LOW = 2 ** -64;

/** Doubles, or with `exponents`, the two parts of a `WideArray`. */
export interface Numbers {
  readonly values: Float64Array;
  readonly exponents?: Int32Array;
}

/**
 * Non-negative numbers with a double's precision and no limit on their range. Entry i stands for
 * `values[i] * 2 ** (128 * exponents[i])`, where a value is 0 or lies in [2^-64, 2^64). Unlike
 * logarithms, they lose no digits far from 1.
 */
export class WideArray {
  readonly values: Float64Array;
  readonly exponents: Int32Array;

  constructor(length: number) {
    this.values = new Float64Array(length);
    this.exponents = new Int32Array(length);
  }

  static from(numbers: ArrayLike<number>): WideArray {
    const wide = new WideArray(numbers.length);
    for (let i = 0; i < numbers.length; i++) wide.add(i, numbers[i], 0);
    return wide;
  }

  /** Adds a finite `value`, with its exponent, to entry i. */
  add(i: number, value: number, exponent: number): void {
    if (value === 0) return;
    const { values, exponents } = this;
    for (; value < LOW; exponent--) value *= BASE;
    for (; value >= HIGH; exponent++) value *= INVERSE;
    const gap = exponents[i] - exponent;
    if (gap === 0) value += values[i];
    else if (values[i] === 0 || gap < 0) value += gap === -1 ? values[i] * INVERSE : 0;
    else {
      value = values[i] + (gap === 1 ? value * INVERSE : 0);
      exponent += gap;
    }
    values[i] = value < HIGH ? value : value * INVERSE;
    exponents[i] = value < HIGH ? exponent : exponent + 1;
  }

  /** Adds entry j, times `value` with its exponent, to entry i. */
  addMultiple(i: number, j: number, value: number, exponent: number): void {
    this.add(i, this.values[j] * value, this.exponents[j] + exponent);
  }

  /**
   * Adds to entry i the sum of `count` products: the entries that `indices` lists from `first` on,
   * times the numbers of `source` from `from` on, `stride` apart.
   */
  addDot(
    i: number,
    indices: Int32Array,
    first: number,
    count: number,
    source: Numbers,
    from: number,
    stride: number,
  ): void {
    if (count === 0) return;
    const { values, exponents } = this;
    const { values: factors, exponents: powers } = source;
    // Most terms share one exponent, and can be summed as plain doubles.
    const usual = exponents[indices[first]];
    let sum = 0;
    for (let k = first, at = from; k < first + count; k++, at += stride) {
      const j = indices[k];
      const exponent = powers ? exponents[j] + powers[at] : exponents[j];
      if (exponent === usual) sum += values[j] * factors[at];
      else this.add(i, values[j] * factors[at], exponent);
    }
    this.add(i, sum, usual);
  }

  /** Divides entry i by a `value`, with its exponent, of at least 1e-280. */
  divide(i: number, value: number, exponent: number): void {
    const quotient = this.values[i] / value;
    this.values[i] = 0;
    this.add(i, quotient, this.exponents[i] - exponent);
  }

  /** Entry i as a double, which may underflow to 0 or overflow to Infinity. */
  get(i: number): number {
    return narrow(this.values[i], this.exponents[i]);
  }

  log(i: number): number {
    return Math.log(this.values[i]) + 128 * Math.LN2 * this.exponents[i];
  }

  /** Entries `from` to `to - 1`, divided by their sum. */
  normalized(from: number = 0, to: number = this.values.length): Float64Array {
    const sum = new WideArray(1);
    for (let i = from; i < to; i++) sum.add(0, this.values[i], this.exponents[i]);
    return this.values
      .slice(from, to)
      .map((value, i) =>
        narrow(value / sum.values[0], this.exponents[from + i] - sum.exponents[0]),
      );
  }
}

/** A wide number as a double. */
export function narrow(value: number, exponent: number): number {
  for (; exponent < 0 && value > 0; exponent++) value *= INVERSE;
  for (; exponent > 0 && value > 0 && value < Infinity; exponent--) value *= BASE;
  return value;
}
