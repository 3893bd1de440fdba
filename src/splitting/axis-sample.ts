/** A new threshold inside a bin, and the share of the bin's visits that lay at or above it. */
export interface Cut {
  readonly threshold: number;
  readonly share: number;
}

const CAPACITY = 256;

/** An evenly thinned sample of the importance values that each bin of one axis has seen. */
export class AxisSample {
  private readonly values: Float64Array;
  private readonly stored: Int32Array;
  private readonly seen: Float64Array;
  /** Every so-manyth visit is kept. It doubles whenever the bin's store fills up. */
  private readonly stride: Float64Array;
  /** The highest value is tracked exactly, since thinning would miss a very rare one. */
  private readonly highest: Float64Array;
  private readonly timesHighest: Float64Array;

  constructor(bins: number) {
    this.values = new Float64Array(bins * CAPACITY);
    this.stored = new Int32Array(bins);
    this.seen = new Float64Array(bins);
    this.stride = new Float64Array(bins).fill(1);
    this.highest = new Float64Array(bins).fill(-Infinity);
    this.timesHighest = new Float64Array(bins);
  }

  see(bin: number, value: number, copies: number): void {
    // A threshold must be finite, to survive JSON.
    value = Math.min(value, Number.MAX_VALUE);
    if (value >= this.highest[bin]) {
      this.timesHighest[bin] =
        value === this.highest[bin] ? this.timesHighest[bin] + copies : copies;
      this.highest[bin] = value;
    }
    const seen = (this.seen[bin] += copies);
    while (this.stored[bin] * this.stride[bin] < seen) this.store(bin, value);
  }

  private store(bin: number, value: number): void {
    const base = bin * CAPACITY;
    if (this.stored[bin] === CAPACITY) {
      for (let i = 1; i < CAPACITY / 2; i++) this.values[base + i] = this.values[base + 2 * i];
      this.stored[bin] = CAPACITY / 2;
      this.stride[bin] *= 2;
    }
    this.values[base + this.stored[bin]++] = value;
  }

  /** Ascending thresholds that each leave about half of the visits above them, down to `leastShare`. */
  cuts(bin: number, leastShare: number): Cut[] {
    const sorted = this.values.slice(bin * CAPACITY, bin * CAPACITY + this.stored[bin]).sort();
    const count = sorted.length;
    const cuts: Cut[] = [];
    let start = 0;
    while (count > 0 && count - start > leastShare * count) {
      const median = sorted[(start + count) >> 1];
      const [below, above] = [sorted.indexOf(median), sorted.lastIndexOf(median) + 1];
      if (below === start && above === count) {
        if (this.highest[bin] > median) {
          const share = Math.min(this.timesHighest[bin] / this.seen[bin], (count - start) / count);
          cuts.push({ threshold: this.highest[bin], share });
        }
        break;
      }
      // Equal values stay together: cut on the side of the median's run that is nearer to a halving.
      const half = (count - start) / 2;
      start = below === start || (count - below) * (count - above) > half * half ? above : below;
      cuts.push({ threshold: sorted[start], share: (count - start) / count });
    }
    return cuts;
  }
}
