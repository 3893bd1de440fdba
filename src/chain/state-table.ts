import { allocateLike, type State } from '../simulation/model.js';
import { scramble } from '../simulation/stream.js';

const number = new Float64Array(1);
const words = new Int32Array(number.buffer);

/** Numbers the distinct states in the order in which they are first seen: an open hash table. */
export class StateTable<S extends State> {
  size: number = 0;
  private readonly width: number;
  private values: S;
  /** A state's number plus 1, or 0 for an empty slot. At most half are in use. */
  private slots: Int32Array = new Int32Array(16);

  constructor(first: S) {
    this.width = first.length;
    this.values = allocateLike(first, 8 * this.width);
    this.numberOf(first);
  }

  /** A view of a stored state. */
  at(index: number): S {
    return this.values.subarray(index * this.width, (index + 1) * this.width) as S;
  }

  views(): readonly S[] {
    return Object.freeze(Array.from({ length: this.size }, (_, index) => this.at(index)));
  }

  /** The state's number. A new state is stored and gets the next one. */
  numberOf(state: S): number {
    const mask = this.slots.length - 1;
    let slot = this.hash(state, 0) & mask;
    for (; this.slots[slot] !== 0; slot = (slot + 1) & mask) {
      if (this.holds(this.slots[slot] - 1, state)) return this.slots[slot] - 1;
    }
    this.values.set(state, this.size * this.width);
    this.slots[slot] = ++this.size;
    if (2 * this.size === this.slots.length) this.grow();
    return this.size - 1;
  }

  private holds(index: number, state: S): boolean {
    for (let i = 0; i < this.width; i++)
      if (this.values[index * this.width + i] !== state[i]) return false;
    return true;
  }

  private hash(values: S, from: number): number {
    let hash = 0;
    for (let i = from; i < from + this.width; i++) {
      // Adding 0 turns -0 into 0, which it equals.
      number[0] = values[i] + 0;
      hash = scramble(scramble(hash ^ words[0]) + words[1]);
    }
    return hash;
  }

  private grow(): void {
    const values = allocateLike(this.values, 2 * this.values.length);
    values.set(this.values);
    this.values = values;
    this.slots = new Int32Array(2 * this.slots.length);
    const mask = this.slots.length - 1;
    for (let index = 0; index < this.size; index++) {
      let slot = this.hash(values, index * this.width) & mask;
      while (this.slots[slot] !== 0) slot = (slot + 1) & mask;
      this.slots[slot] = index + 1;
    }
  }
}
