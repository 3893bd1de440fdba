import { RarechainError } from '../numeric/error.js';
import { show } from '../numeric/show.js';
import { checkNoNaN, copyState, modelError, type State } from '../simulation/model.js';
import type { Stream } from '../simulation/stream.js';
import type { Meter, Work } from '../simulation/work.js';
import type { FactorTable } from './factor-table.js';
import { Grid } from './grid.js';
import type { advance } from './kernel.js';
import { Locator } from './locator.js';
import { specialize } from './specialize.js';
import type { System } from './system.js';

/** Is told of every visit, while exploring. */
export interface Observer {
  see(locator: Locator, cell: number, copies: number, amount: number): void;
}

/**
 * The real numbers of the step loop. As local variables they would be boxed on every step whenever
 * the loop is optimized while it runs; fields that start as NaN are stored unboxed.
 */
class Registers {
  /** The steps that the main trajectory has left. */
  remaining: number = NaN;
  /** The factor and the ticket of the trajectory that is running. */
  factor: number = NaN;
  ticket: number = NaN;
  sum: number = NaN;
  perSum: number = NaN;
}

const FRAME_LENGTH = 5;

/** A main trajectory and its stack of retrials: the memory on which the step loop works. */
export class Engine {
  readonly state: State;
  readonly canHoldNaN: boolean;
  readonly locator: Locator;
  readonly factors: Float64Array;
  /** The raw visits to each subset since `start`. */
  readonly visits: Float64Array;
  readonly now: Registers = new Registers();
  /** For each split under way: retrials pending, ticket spacing, the parent's ticket, factor and bin. */
  readonly frames: Float64Array;
  readonly saved: State[] = [];
  depth: number = 0;
  bin: number = 0;
  random!: Stream;
  private readonly kernel: typeof advance;

  constructor(
    readonly system: System,
    table: FactorTable,
    readonly observer: Observer | null,
  ) {
    this.state = copyState(system.model.initial);
    this.canHoldNaN = this.state instanceof Float64Array || this.state instanceof Float32Array;
    this.locator = new Locator(system, new Grid(table.thresholds));
    this.factors = Float64Array.from(table.values);
    this.visits = new Float64Array(table.values.length);
    // Each frame starts from a higher factor than the one below it.
    this.frames = new Float64Array(FRAME_LENGTH * new Set(table.values).size);
    this.kernel = specialize(system, observer !== null);
  }

  /** The weighted sum of the measure since `start`. */
  get sum(): number {
    return this.now.sum;
  }

  /** The weighted sum of `per` since `start`, or without one, the weighted number of steps. */
  get perSum(): number {
    if (this.system.per) return this.now.perSum;
    return this.visits.reduce((sum, visits, subset) => sum + visits / this.factors[subset], 0);
  }

  /** Begins a main trajectory at `state`, with nothing counted. */
  start(state: State, random: Stream): void {
    this.state.set(state);
    this.random = random;
    this.depth = 0;
    this.visits.fill(0);
    this.now.sum = this.now.perSum = 0;
    const subset = this.guarded(() => this.locator.offset(this.state, 0));
    this.bin = this.locator.bins[0];
    this.now.factor = this.factors[subset];
    this.now.ticket = 0;
  }

  /**
   * Moves the main trajectory `length` steps, and runs every retrial until it dies: cutting them
   * off at a horizon would bias the estimate low. Returns false if `maxSteps` did not suffice.
   */
  *run(length: number, maxSteps: number, meter: Meter): Work<boolean> {
    this.now.remaining = length;
    const finished = yield* meter.spend(maxSteps, (allowance) =>
      this.guarded(() => this.kernel(this, allowance)),
    );
    this.checkState();
    return finished;
  }

  addSavedState(): State {
    const state = copyState(this.state);
    this.saved.push(state);
    return state;
  }

  checkState(): void {
    checkNoNaN(this.state);
  }

  amountOf(name: string, value: unknown): number {
    if (typeof value === 'boolean') return +value;
    if (Number.isFinite(value)) return value as number;
    throw this.badAmount(name, value);
  }

  private badAmount(name: string, value: unknown): RarechainError {
    this.checkState();
    return new RarechainError(
      'invalid-model',
      `${name} returned ${show(value)} at state ${show(this.state)}; it must return a finite number or a boolean`,
    );
  }

  private guarded<T>(call: () => T): T {
    try {
      return call();
    } catch (thrown) {
      throw modelError(thrown, this.state);
    }
  }
}
