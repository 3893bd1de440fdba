import type { Layout } from './layout.js';
import { twistOf, type Tilt } from './twist.js';

/** The twist of a fabric's workload, with a tilt for each feed that adds to it and null for the others. */
export interface FabricTwist {
  readonly theta: number;
  readonly tilts: readonly (Tilt | null)[];
}

export function fabricTwistOf({ feeds, stages, rate }: Layout): FabricTwist {
  const twisted = feeds.filter(({ stage }) => stages[stage].work > 0);
  const { theta, groups } = twistOf(twisted, rate);
  return { theta, tilts: feeds.map((feed) => groups[twisted.indexOf(feed)] ?? null) };
}

/** The sources' part of log h, the logarithm of the harmonic function. The other part is θ times the workload. */
export function logPromiseOf(
  { feeds }: Layout,
  { tilts }: FabricTwist,
): (state: Int32Array) => number {
  const terms = feeds.flatMap(({ at, spacing }, i) => {
    const tilt = tilts[i];
    return tilt
      ? Array.from({ length: spacing }, (_, delay) => [
          at + 1 + delay,
          Math.log(tilt.beta) + tilt.alpha * delay,
        ])
      : [];
  });
  const slots = Int32Array.from(terms, ([slot]) => slot);
  const weights = Float64Array.from(terms, ([, weight]) => weight);
  return (state) => {
    let sum = 0;
    for (let i = 0; i < slots.length; i++) sum += weights[i] * state[slots[i]];
    return sum;
  };
}

/** Untwisted draws may multiply the second moment of a cycle's weight by this much. */
const MOST_INFLATION = 3;

/**
 * The slots by which twisting must start ahead of a cycle: 0, or all those whose draws have not yet
 * reached the hot spot. A cycle's start holds those draws, and under a strong twist the starts that
 * matter, such as several sources going ON at once, are too rare for a plain trajectory to offer.
 */
export function leadOf({ feeds, depth }: Layout, { tilts }: FabricTwist): number {
  const logInflation = (p: number, twisted: number): number =>
    p > 0 && p < 1 ? Math.log1p((twisted - p) ** 2 / (p * (1 - p))) : 0;
  const total = feeds.reduce((sum, { count, spacing, offToOn, onToOff, emit }, i) => {
    const twisted = tilts[i]?.twisted;
    if (!twisted) return sum;
    const switching =
      onToOff > 0
        ? logInflation(offToOn, twisted.offToOn) + logInflation(onToOff, twisted.onToOff)
        : 0;
    return (
      sum + count * ((depth + 1) * switching + (depth * logInflation(emit, twisted.emit)) / spacing)
    );
  }, 0);
  return total > Math.log(MOST_INFLATION) ? depth + 1 : 0;
}
