import type { Engine } from './engine.js';

/**
 * The step loop of Direct Probability Redistribution (Haraszti and Townsend, 1998). It takes up to
 * `allowance` steps and returns how many it took: fewer when the engine has finished.
 *
 * Tickets are real numbers on the scale of the factors, and a trajectory lives while the factor of
 * its subset exceeds its ticket. A move from factor f up to g starts retrials with the tickets
 * f(1 + u), f(2 + u), ... below g, for one uniform u. So on average (g - f) / f retrials start, and
 * their tickets are spread evenly over all the subsets that the move jumped: the paper's (14).
 *
 * A split pushes one frame, which counts its pending retrials. The trajectory that split resumes
 * after the last of them has died.
 *
 * `specialize` compiles this function from its own text, so it may use nothing but its arguments
 * and built-ins, and may define no inner function.
 */
export function advance(engine: Engine, allowance: number): number {
  const { state, random, locator, observer, saved, frames, visits, now } = engine;
  const factors = engine.factors;
  const { measure, per } = engine.system;
  const step = engine.system.model.step;
  const importance = engine.system.importance[0];
  const edges = locator.edges[0];
  const hasMoreAxes = locator.edges.length > 1;
  const width = state.length;
  const canHoldNaN = engine.canHoldNaN;

  let depth = engine.depth;
  let bin = engine.bin;
  let steps = 0;

  for (; steps < allowance; steps++) {
    if (depth === 0) {
      if (now.remaining === 0) break;
      now.remaining--;
    }
    step(state, random);

    const value = importance(state);
    if (typeof value !== 'number' || value !== value) throw locator.badImportance(0, value, state);
    while (value >= edges[bin + 1]) bin++;
    while (value < edges[bin]) bin--;
    const subset = hasMoreAxes ? bin + locator.offset(state, 1) : bin;
    const next = factors[subset];

    if (next <= now.ticket) {
      // The retrial dies. The next one, or the trajectory that split, starts from the saved state.
      const source = saved[depth - 1];
      const frame = 5 * (depth - 1);
      if (canHoldNaN) {
        for (let i = 0; i < width; i++) if (state[i] !== state[i]) engine.checkState();
      }
      if (width > 16) state.set(source);
      else for (let i = 0; i < width; i++) state[i] = source[i];
      now.factor = frames[frame + 3];
      bin = frames[frame + 4] | 0;
      if (--frames[frame] > 0) now.ticket += frames[frame + 1];
      else {
        now.ticket = frames[frame + 2];
        depth--;
      }
      continue;
    }

    let copies = 1;
    if (next > now.factor) {
      const first = now.factor * (1 + random.uniform());
      if (first < next) {
        const retrials = Math.ceil((next - first) / now.factor);
        const target = depth < saved.length ? saved[depth] : engine.addSavedState();
        const frame = 5 * depth++;
        if (width > 16) target.set(state);
        else for (let i = 0; i < width; i++) target[i] = state[i];
        frames[frame] = retrials;
        frames[frame + 1] = now.factor;
        frames[frame + 2] = now.ticket;
        frames[frame + 3] = next;
        frames[frame + 4] = bin;
        now.ticket = first;
        copies += retrials;
      }
    }
    now.factor = next;

    // Every retrial counts the state that it starts in.
    visits[subset] += copies;
    const measured = measure(state);
    let amount = 0;
    if (measured !== false && measured !== 0) {
      amount = engine.amountOf('measure', measured);
      now.sum += (amount * copies) / now.factor;
    }
    if (per !== null) now.perSum += (engine.amountOf('per', per(state)) * copies) / now.factor;
    if (observer !== null) {
      locator.values[0] = value;
      locator.bins[0] = bin;
      observer.see(locator, subset, copies, amount);
    }
  }

  engine.depth = depth;
  engine.bin = bin;
  return steps;
}
