import { checkFunction } from '../numeric/check.js';
import { checkModel, type Model, type State } from '../simulation/model.js';

/** A function of the state that is measured; true counts as 1 and false as 0. */
export type Measure<S extends State = Float64Array> = (state: S) => number | boolean;

/** What all splitting problems have. */
export interface SplittingProblem<S extends State = Float64Array> {
  readonly model: Model<S>;
  /** Grows toward the event. Only the order of its values matters, so any scale and sign will do. */
  readonly importance: (state: S) => number;
}

export const SPLITTING_KEYS: readonly string[] = ['model', 'importance'];

/** A checked problem, in the one form that the engine runs. */
export interface System {
  readonly model: Model<State>;
  readonly importance: readonly ((state: State) => number)[];
  readonly measure: Measure<State>;
  readonly per: Measure<State> | null;
}

/** Checks the parts that all splitting problems have, and joins them with what is scored. */
export function systemOf(
  problem: SplittingProblem<State>,
  scoring: Pick<System, 'measure' | 'per'>,
): System {
  const model = checkModel(problem.model);
  checkFunction('importance', problem.importance);
  return { model, importance: [problem.importance], ...scoring };
}
