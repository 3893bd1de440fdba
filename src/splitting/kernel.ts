import type { Engine } from './engine.js';

/** Takes up to `allowance` steps and returns how many it took: fewer when the engine has finished. */
export type Kernel = (allowance: number) => number;

/**
 * The step loop of Direct Probability Redistribution (Haraszti and Townsend, 1998), for one engine.
 *
 * Tickets are real numbers on the scale of the factors, and a trajectory lives while the factor of
 * its subset exceeds its ticket. A move from factor f up to g starts retrials with the tickets
 * f(1 + u), f(2 + u), ... below g, for one uniform u. So on average (g - f) / f retrials start, and
 * their tickets are spread evenly over all the subsets that the move jumped: the paper's (14).
 * RESTART is the same with whole ratios and u = 1/2, and crude simulation with a single subset.
 *
 * A split pushes one frame, which counts its pending retrials. The trajectory that split resumes
 * after the last of them has died.
 *
 * `specialize` compiles this function from its own text, so it may use nothing but its argument
 * and built-ins, and may define no named function.
 */
export function kernelOf(engine: Engine): Kernel {
  const { state, locator, observer, saved, frames, factors, visits, histogram, now } = engine;
  const { model, region, measure, per, variable, target, avoid, within } = engine.system;
  const step = model.step;
  const importance = engine.system.importance[0];
  const edges = locator.edges[0];
  const hasMoreAxes = locator.edges.length > 1;
  const width = state.length;
  const { canHoldNaN, deterministic } = engine;

  return (allowance: number): number => {
    const { random } = engine;
    let { depth, bin, subset } = engine;
    let steps = 0;

    for (; steps < allowance; steps++) {
      if (depth === 0) {
        if (now.remaining === 0) break;
        if (target === null) now.remaining--;
      }
      step(state, random);

      let alive = true;
      if (target !== null) {
        if (engine.holds('target', target(state))) {
          now.sum += 1 / now.factor;
          if (observer !== null) observer.score(subset, 1, 1);
          alive = false;
        } else if (avoid !== null && engine.holds('avoid', avoid(state))) alive = false;
        else alive = ++now.age < within;
      }

      let value = 0;
      let inside = true;
      if (alive) {
        value = importance(state);
        if (typeof value !== 'number' || value !== value)
          throw locator.badImportance(0, value, state);
        while (value >= edges[bin + 1]) bin++;
        while (value < edges[bin]) bin--;
        if (region !== null) inside = engine.holds('region', region(state));
        subset = !inside ? 0 : hasMoreAxes ? bin + locator.offset(state, 1) : bin;
      }
      const next = factors[subset];

      if (!alive || next <= now.ticket) {
        if (canHoldNaN) {
          for (let i = 0; i < width; i++) if (state[i] !== state[i]) engine.checkState();
        }
        // The next retrial, or the trajectory that split, starts from the saved state. A main
        // trajectory ends only in a hitting problem, and frame 0 then starts the next attempt.
        const source = saved[depth];
        const frame = 6 * depth;
        if (width > 16) state.set(source);
        else for (let i = 0; i < width; i++) state[i] = source[i];
        subset = frames[frame + 3] | 0;
        bin = frames[frame + 4] | 0;
        now.age = frames[frame + 5];
        now.factor = factors[subset];
        if (depth === 0) now.remaining--;
        else if (--frames[frame] > 0) now.ticket += frames[frame + 1];
        else {
          now.ticket = frames[frame + 2];
          depth--;
        }
        continue;
      }

      let copies = 1;
      if (next > now.factor) {
        const first = now.factor * (deterministic ? 1.5 : 1 + random.uniform());
        if (first < next) {
          const retrials = Math.ceil((next - first) / now.factor);
          const copy = ++depth < saved.length ? saved[depth] : engine.addSavedState();
          const frame = 6 * depth;
          if (width > 16) copy.set(state);
          else for (let i = 0; i < width; i++) copy[i] = state[i];
          frames[frame] = retrials;
          frames[frame + 1] = now.factor;
          frames[frame + 2] = now.ticket;
          frames[frame + 3] = subset;
          frames[frame + 4] = bin;
          frames[frame + 5] = now.age;
          now.ticket = first;
          copies += retrials;
        }
      }
      now.factor = next;

      // Every retrial counts the state that it starts in.
      visits[subset] += copies;
      let amount = 0;
      if (measure !== null) {
        const measured = measure(state);
        if (measured !== false && measured !== 0) {
          amount = engine.amountOf('measure', measured);
          now.sum += (amount * copies) / next;
          now.squares += (amount * amount * copies) / next;
        }
        if (per !== null) {
          const base = engine.amountOf('per', per(state));
          const weighted = (base * copies) / next;
          now.perSum += weighted;
          now.perSquares += base * weighted;
          now.products += amount * weighted;
        }
      } else if (variable !== null) {
        const point = engine.pointOf(variable(state));
        if (point >= 0) histogram[point] += copies / next;
        if (point >= histogram.length - 2) {
          amount = 1;
          now.sum += copies / next;
        }
      }
      if (observer !== null) {
        locator.values[0] = value;
        locator.bins[0] = bin;
        observer.see(inside ? locator : null, subset, copies);
        if (amount !== 0) observer.score(subset, copies, amount);
      }
    }

    engine.depth = depth;
    engine.bin = bin;
    engine.subset = subset;
    return steps;
  };
}
