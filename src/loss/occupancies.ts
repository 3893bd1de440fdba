import { addRow } from '../numeric/arena.js';
import { WideArray } from '../numeric/wide-array.js';
import type { Part } from './parts.js';

/** Weights are at most e to the total load, so below this they fit in doubles. */
const MOST_PLAIN_LOAD = 650;

/**
 * The joint weights q of the links' occupancies c, by the recursion c_j q(c) = Σ load demand_j
 * q(c - demand), which holds for any link j. It runs along the last link, and keeps only the few
 * slabs of the other links' occupancies that the recursion still needs.
 */
export class Occupancies {
  /** The size of each problem, known before anything is allocated. */
  readonly bytes: number;
  readonly work: number;
  private readonly last: number;
  private readonly strides: number[] = [1];
  /** For each link, its widest call: more free units than that are all alike to a class. */
  private readonly widest: number[];
  private readonly roomStrides: number[] = [1];
  private readonly wide: boolean;
  private slabs!: WideArray;
  /** The total weight of each combination of free units. */
  private room!: WideArray;

  constructor(private readonly part: Part) {
    const { capacities, classes } = part;
    this.last = capacities.length - 1;
    this.widest = capacities.map((_, link) =>
      classes.reduce((most, { demand }) => Math.max(most, demand[link]), 0),
    );
    capacities.forEach((capacity, link) => {
      this.strides.push(this.strides[link] * (capacity + 1));
      this.roomStrides.push(this.roomStrides[link] * (this.widest[link] + 1));
    });
    this.wide = classes.reduce((sum, { load }) => sum + load, 0) > MOST_PLAIN_LOAD;
    const rooms = this.roomStrides[this.last + 1];
    this.bytes = 12 * (this.strides[this.last] * (this.widest[this.last] + 1) + rooms);
    // Short rows cost more for each entry, and so do wide numbers.
    const each = (this.wide ? 4 : 1) + 20 / (this.last > 0 ? capacities[0] + 1 : 1);
    this.work =
      each *
        this.strides[this.last + 1] *
        (1 + classes.filter(({ demand }) => demand[this.last] > 0).length) +
      10 * rooms * classes.length;
  }

  /** The blocking of each class of the part, as a sum over the occupancies that block it. */
  blocking(): number[] {
    const { last, strides, part } = this;
    const kept = this.widest[last] + 1;
    this.slabs = new WideArray(strides[last] * kept);
    this.room = new WideArray(this.roomStrides[last + 1]);
    this.slabs.values[0] = 1;
    for (let link = 0; link <= last; link++) {
      const offsetOf = (used: number): number => (link < last ? used : used % kept) * strides[link];
      const classes = part.classes.filter(
        ({ load, demand }) => load > 0 && demand.findLastIndex((units) => units > 0) === link,
      );
      for (let used = 0; used <= part.capacities[link]; used++) {
        if (used > 0) this.slabs.values.fill(0, offsetOf(used), offsetOf(used) + strides[link]);
        for (const { load, demand } of classes) {
          if (demand[link] <= used)
            this.addShifted(
              link - 1,
              offsetOf(used),
              offsetOf(used - demand[link]),
              demand,
              (load * demand[link]) / used,
            );
        }
        if (link === last) this.tally(last - 1, offsetOf(used), this.roomOf(last, used));
      }
    }
    const shares = this.room.normalized();
    const freeOn = (link: number, cell: number): number =>
      Math.floor(cell / this.roomStrides[link]) % (this.widest[link] + 1);
    return part.classes.map(({ demand }) =>
      shares.reduce(
        (sum, p, cell) =>
          demand.some((units, link) => freeOn(link, cell) < units) ? sum + p : sum,
        0,
      ),
    );
  }

  private roomOf(link: number, used: number): number {
    return Math.min(this.part.capacities[link] - used, this.widest[link]) * this.roomStrides[link];
  }

  /** Adds a multiple of one block, over the links up to `link`, to another, shifted by a call. */
  private addShifted(
    link: number,
    to: number,
    from: number,
    demand: readonly number[],
    times: number,
  ): void {
    const shift = link < 0 ? 0 : demand[link];
    const count = link < 0 ? 1 : this.part.capacities[link] + 1 - shift;
    if (link > 0) {
      const stride = this.strides[link];
      for (let i = 0; i < count; i++)
        this.addShifted(link - 1, to + (i + shift) * stride, from + i * stride, demand, times);
    } else if (!this.wide) addRow(this.slabs.values, to + shift, from, times, count);
    else for (let i = 0; i < count; i++) this.slabs.addMultiple(to + shift + i, from + i, times, 0);
  }

  private tally(link: number, from: number, cell: number): void {
    const { values, exponents } = this.slabs;
    if (link < 0) return this.room.add(cell, values[from], exponents[from]);
    const capacity = this.part.capacities[link];
    let used = 0;
    if (link === 0 && !this.wide) {
      let sum = 0;
      for (const roomy = capacity - this.widest[0]; used <= roomy; used++)
        sum += values[from + used];
      this.room.add(cell + this.widest[0], sum, 0);
    }
    for (; used <= capacity; used++)
      this.tally(link - 1, from + used * this.strides[link], cell + this.roomOf(link, used));
  }
}
