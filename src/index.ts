export { RarechainError } from './numeric/error.js';
export type { ErrorCode } from './numeric/error.js';

export type { Chain, DenseOptions, Transition } from './chain/chain.js';
export type { ChainInput, ChainOptions } from './chain/input.js';
export type { Start, StateSet } from './chain/sets.js';
export type { SolverOptions, SolverReport } from './chain/solver-options.js';
export { dtmc } from './chain/dtmc.js';
export { ctmc } from './chain/ctmc.js';
export { classify } from './chain/classify.js';
export type { Classification, CommunicatingClass } from './chain/classify.js';
export { stationary, stationaryDistributions } from './chain/stationary.js';
export { limiting } from './chain/limiting.js';
export type { LimitingOptions } from './chain/limiting.js';
export { hittingProbability, meanHittingTime } from './chain/hitting.js';
export type { HittingOptions, HittingTimeOptions } from './chain/hitting.js';
export { samplePath } from './chain/sample-path.js';
export type { SamplePath, SamplePathOptions } from './chain/sample-path.js';
export { chainOf } from './chain/chain-of.js';
export type { ChainOfOptions, ModelChain } from './chain/chain-of.js';
export { modelOf } from './chain/model-of.js';
export type { ModelOfOptions } from './chain/model-of.js';

export { defineModel } from './simulation/model.js';
export type { Model, State } from './simulation/model.js';
export type { Random } from './simulation/random.js';
export type { Estimate, Progress, Warning, WarningCode } from './simulation/estimate.js';
export type { Executor } from './simulation/executor.js';
export type { EstimateOptions } from './simulation/options.js';
export type { ProblemReference } from './simulation/reference.js';

export { estimateSteadyState } from './splitting/steady-state.js';
export type { SteadyStateProblem } from './splitting/steady-state.js';
export { estimateHitting } from './splitting/hitting.js';
export type { HittingProblem } from './splitting/hitting.js';
export { estimateDistribution } from './splitting/distribution.js';
export type { DistributionEstimate, DistributionProblem } from './splitting/distribution.js';
export type { FactorTable } from './splitting/factor-table.js';
export type { SplittingOptions } from './splitting/options.js';
export type { SplittingMethod } from './splitting/plan.js';
export type { SplittingEstimate } from './splitting/split.js';
export type { Condition, Importance, Measure, SplittingProblem } from './splitting/system.js';

export {
  redistribute,
  redistributeLevels,
  stochasticComplement,
} from './redistribution/redistribute.js';
export type { MemoryOptions } from './redistribution/redistribute.js';
export { originalDistribution } from './redistribution/original.js';
export type { LevelWeighting, SetWeighting } from './redistribution/weighting.js';
