import { checkInteger } from '../numeric/check.js';
import type { Estimate, Warning } from '../simulation/estimate.js';
import { settingsOf, type EstimateOptions } from '../simulation/options.js';
import { resolveProblem } from '../simulation/reference.js';
import { Run } from '../simulation/run.js';
import { settle } from '../simulation/settle.js';
import { Explorer } from './explorer.js';
import { tableOf, type FactorTable } from './factor-table.js';
import { planOf, replicatorOf } from './plan.js';
import type { System } from './system.js';

/** The options of the splitting estimators. */
export interface SplittingOptions extends EstimateOptions {
  /** The steps that the model needs to forget its initial state. Default: found by watching it. */
  readonly warmUp?: number;
}

/** An estimate, with what the splitting did. */
export interface SplittingEstimate extends Estimate {
  /** The subsets and their factors. */
  readonly factors: FactorTable;
  /** The raw visits of the replications to each subset, in the order of `factors.values`. */
  readonly visits: Float64Array;
}

/** One of the splitting estimators: its name in a worker's task, and the check of its problem. */
export interface SplittingKind {
  readonly name: string;
  systemOf(problem: unknown): System;
}

const ADVICE =
  'Try an importance that follows the likeliest path to the event, or a larger budget.';

/** The course of every splitting estimator: settle, explore, replicate. */
export async function split(
  kind: SplittingKind,
  given: unknown,
  options: SplittingOptions,
): Promise<SplittingEstimate[]> {
  const settings = settingsOf(options, ['warmUp']);
  const warmUp =
    options.warmUp === undefined ? undefined : checkInteger('warmUp', options.warmUp, 0);
  const { problem, reference } = await resolveProblem(given, settings.executor !== undefined);
  const system = kind.systemOf(problem);
  const run = new Run(settings, { count: 1, advice: ADVICE });

  let slowSlot: number | undefined;
  const equilibrium = await run.tune((random, meter) =>
    settle(system.model, warmUp, (slot) => (slowSlot = slot), random, meter),
  );
  if (!equilibrium) {
    if (slowSlot !== undefined) run.distrust(notSettled(slowSlot));
    return finish(
      run,
      tableOf(
        system.importance.map(() => []),
        [1],
      ),
    );
  }

  const explorer = new Explorer(system, equilibrium, (value) => (run.roughValue = value));
  const exploration = await run.tune((random, meter) => explorer.explore(random, meter));
  for (const warning of explorer.warnings()) run.remark(warning);
  if (exploration && explorer.sawEvent) {
    const plan = planOf(equilibrium, exploration);
    await run.sample({ kind: kind.name, problem: reference, plan }, replicatorOf(system, plan));
  }
  return finish(run, exploration?.table ?? explorer.table);
}

function finish(run: Run, factors: FactorTable): SplittingEstimate[] {
  const visits = run.tally.counts ?? new Float64Array(factors.values.length);
  return run.finish().map((estimate) => Object.freeze({ ...estimate, factors, visits }));
}

function notSettled(slot: number): Warning {
  return {
    code: 'not-settled',
    message: `state[${slot}] did not settle while it was watched. The model may be unstable, or have several closed classes. If it is only slow, or a slot is a mere counter, set warmUp to the steps that it needs.`,
  };
}
