/**
 * A computation that can be paused. It counts its steps on a `Meter` and yields when the meter is
 * spent. Its result must not depend on where the pauses fall.
 */
export type Work<T> = Generator<void, T, void>;

/** Counts steps, and says when the work should yield. */
export class Meter {
  steps: number = 0;
  pauseAt: number = 0;

  /** The steps that may be taken before yielding. */
  get allowance(): number {
    return this.pauseAt - this.steps;
  }

  /**
   * Calls `advance` with allowances that add up to `limit`, pausing as needed. `advance` returns
   * the steps it took; fewer than allowed means that it has finished. Returns whether it has.
   */
  *spend(limit: number, advance: (allowance: number) => number): Work<boolean> {
    for (let left = limit; left > 0;) {
      if (this.allowance <= 0) yield;
      const allowance = Math.min(left, this.allowance);
      const taken = advance(allowance);
      this.steps += taken;
      if (taken < allowance) return true;
      left -= taken;
    }
    return false;
  }
}

const SLICE_MILLISECONDS = 8;
const MOST_SLICE = 2 ** 24;

/** Runs work in slices of a few milliseconds each, whatever a step costs. */
export class Pacer {
  readonly meter: Meter = new Meter();
  private slice: number = 1;

  /** Resumes `work` for one slice, and never lets the meter pass `maxSteps`. */
  resume<T>(work: Work<T>, maxSteps: number): IteratorResult<void, T> {
    const { meter } = this;
    const [before, started] = [meter.steps, performance.now()];
    meter.pauseAt = Math.min(before + this.slice, maxSteps);
    const result = work.next();
    if (!result.done) {
      const fitting =
        ((meter.steps - before) * SLICE_MILLISECONDS) / (performance.now() - started + 0.01);
      this.slice = Math.max(1, Math.floor(Math.min(4 * this.slice, fitting, MOST_SLICE)));
    }
    return result;
  }
}

/** Lets timers, I/O and a page's rendering run. */
export function breathe(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') setImmediate(resolve);
    else setTimeout(resolve, 0);
  });
}
