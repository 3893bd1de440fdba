import { showFigure } from '../numeric/show.js';
import type { Warning } from '../simulation/estimate.js';
import { modelError } from '../simulation/model.js';
import type { Equilibrium } from '../simulation/settle.js';
import type { Stream } from '../simulation/stream.js';
import type { Meter, Work } from '../simulation/work.js';
import { Engine } from './engine.js';
import { cluster, tableOf, type FactorTable } from './factor-table.js';
import { Round } from './round.js';
import type { System } from './system.js';
import { Tails } from './tails.js';

/** The factors that exploration settled on. */
export interface Exploration {
  readonly table: FactorTable;
  /** The steps, retrials included, for each step of the main trajectory. */
  readonly cost: number;
}

/** Exploration ends when a round sees the event in about this many independent stretches. */
const ENOUGH_HITS = 8;
/** Rounds grow while they fail. These are the longest, with and without a sight of the event. */
const MOST_STEPS_AFTER_HIT = 2 ** 26;
const MOST_STEPS = 2 ** 27;
const MOST_FACTOR = 1e300;
/** No factor passes the event's own rarity by more than this. */
const OVERSHOOT = 16;

/**
 * Iterative subset exploration (Haraszti and Townsend): each round runs DPR with the factors so
 * far, which shows the tail a little further out. Thresholds are quantiles of the values seen, so
 * the scale of the importance plays no part.
 */
export class Explorer {
  /** Whether the factors are as good as more rounds could make them. */
  complete: boolean = false;
  private readonly tails: Tails;
  /** The event's rarity, as far as it is known. */
  private rarity: number = Infinity;
  private reach: number = 1;

  constructor(
    private readonly system: System,
    private readonly equilibrium: Equilibrium,
    private readonly onRoughValue: (value: number) => void,
  ) {
    this.tails = new Tails(system.importance.length, 16 + equilibrium.memory);
  }

  get sawEvent(): boolean {
    return this.rarity < Infinity;
  }

  /** The factors so far. */
  get table(): FactorTable {
    return tableOf(this.tails.grid.thresholds, this.factors());
  }

  *explore(random: Stream, meter: Meter): Work<Exploration> {
    const { tails } = this;
    let budget = Math.max(2 ** 13, 64 * this.equilibrium.memory);
    let factors = this.factors();
    for (;;) {
      const round = new Round(tails.grid, factors);
      const { hits, cost } = yield* this.runRound(round, budget, random, meter);
      tails.absorb(round);
      factors = this.factors();
      const grid = tails.grid;
      const trimmed = trim(factors, round.weighted(round.amounts));

      tails.refine(round);
      factors = this.factors();
      const reach = factors.reduce((a, b) => Math.max(a, b));
      const advanced = reach > 4 * this.reach;
      this.reach = Math.max(this.reach, reach);
      this.complete = hits >= ENOUGH_HITS && !advanced;
      if (!advanced) budget *= hits > 0 ? 2 : Math.SQRT2;
      if (this.complete || budget > (this.sawEvent ? MOST_STEPS_AFTER_HIT : MOST_STEPS)) {
        return { table: tableOf(grid.thresholds, cluster(trimmed)), cost };
      }
    }
  }

  /** What the user should know about how exploration went. */
  warnings(): Warning[] {
    const { thresholds, cells } = this.tails.grid;
    const warnings: Warning[] = [];
    if (cells === 1) {
      warnings.push({
        code: 'constant-importance',
        message:
          'The importance had the same value in every state seen, so nothing could be split. Give one that grows step by step toward the event.',
      });
    }
    if (!this.sawEvent) {
      const top = thresholds.map((axis) => showFigure(axis.at(-1) ?? 0, 6)).join(', ');
      const depth =
        cells > 1
          ? ` It reached importance ${top}, and probabilities near ${showFigure(1 / this.reach, 1)}.`
          : '';
      warnings.push({
        code: 'no-hits',
        message: `Exploration never saw the event.${depth} Check that the event can happen, and that the importance grows all the way to it.`,
      });
    }
    return warnings;
  }

  /** Runs about `budget` steps. Gives the effective number of stretches that saw the event. */
  private *runRound(
    round: Round,
    budget: number,
    random: Stream,
    meter: Meter,
  ): Work<{ hits: number; cost: number }> {
    const { states, memory } = this.equilibrium;
    const engine = new Engine(
      this.system,
      tableOf(this.tails.grid.thresholds, round.factors),
      round,
    );
    engine.start(states[random.integer(states.length)], random);
    const [began, stretch] = [meter.steps, Math.max(16, memory)];
    let [length, total, norm, finished] = [0, 0, 0, true];
    while (finished && meter.steps - began < budget) {
      const before = engine.sum;
      // Factors that are too large make a stretch run on and on; what it saw still corrects them.
      finished = yield* engine.run(stretch, Math.ceil(4 * budget), meter);
      length += stretch;
      const score = Math.abs(engine.sum - before);
      total += score;
      if (score > 0) norm = Math.hypot(norm, score);
    }
    const amount = round.weighted(round.amounts).reduce((a, b) => a + b);
    if (amount > 0) {
      this.rarity = Math.min(MOST_FACTOR, (round.largestAmount * length) / amount);
      if (engine.perSum !== 0) this.onRoughValue(engine.sum / engine.perSum);
    }
    return {
      hits: finished && total > 0 ? (total / norm) ** 2 : 0,
      cost: (meter.steps - began) / length,
    };
  }

  /** The factors for the next round. A typical state gets 1, so that retrials soon come back to die. */
  private factors(): Float64Array {
    const rarities = this.tails.rarities();
    const typical = Float64Array.from(this.equilibrium.states, (state) => {
      try {
        return rarities[this.tails.grid.cellOf(this.system.importance.map((axis) => axis(state)))];
      } catch (thrown) {
        throw modelError(thrown, state);
      }
    }).sort();
    const base = typical[typical.length >> 2];
    const most = Math.min(MOST_FACTOR, OVERSHOOT * this.rarity);
    return cluster(rarities.map((rarity) => Math.max(1, Math.min(most, rarity / base))));
  }
}

/**
 * Flattens the factors beyond the event: a cell deserves its factor only in proportion to the share
 * of the estimate that comes from cells at least as rare.
 */
function trim(factors: Float64Array, contributions: Float64Array): Float64Array {
  const byFactor = new Map<number, number>();
  factors.forEach((factor, cell) =>
    byFactor.set(factor, (byFactor.get(factor) ?? 0) + contributions[cell]),
  );
  const levels = [...byFactor.keys()].sort((a, b) => a - b);
  const beyond = levels.map((factor) => byFactor.get(factor) as number);
  for (let i = levels.length - 2; i >= 0; i--) beyond[i] += beyond[i + 1];
  if (beyond[0] === 0) return factors;
  let highest = 1;
  levels.forEach((factor, i) =>
    byFactor.set(factor, (highest = Math.max(highest, factor * (beyond[i] / beyond[0])))),
  );
  return factors.map((factor) => byFactor.get(factor) as number);
}
