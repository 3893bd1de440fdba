/** @module rarechain */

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

export type { UniformizationOptions } from './chain/transient/options.js';
export { transient } from './chain/transient/transient.js';
export type { TransientOptions } from './chain/transient/transient.js';
export { cumulativeReward, firstPassage } from './chain/transient/rewards.js';
export type { FirstPassageOptions, RewardOptions } from './chain/transient/rewards.js';
export { sojournCdf } from './chain/transient/sojourn.js';
export type { SojournOptions } from './chain/transient/sojourn.js';
export { transientInfinite } from './chain/transient/infinite.js';
export type {
  InfiniteDistribution,
  InfiniteTransientOptions,
  SuccessorChain,
} from './chain/transient/infinite.js';
export type { Label } from './chain/transient/frontier.js';

export { geometricTail, truncatedStationary } from './queues/geometric-tail.js';
export type { GeometricTailOptions, TruncationOptions } from './queues/geometric-tail.js';
export type { RowChain } from './queues/rows.js';
export type { TailOptions } from './queues/solve-tail.js';
export type { TailDistribution } from './queues/tail-distribution.js';
export { batchMmc, mdc, mg1 } from './queues/poisson-queues.js';
export type { BatchMmcOptions, MdcOptions, Mg1Options } from './queues/poisson-queues.js';
export type { Queue } from './queues/queue.js';
export type { Service, ServicePart } from './queues/service.js';
export { dg1 } from './queues/dg1.js';
export type { Dg1Options, WaitingTime } from './queues/dg1.js';
export { overflowProbability, smallestCapacity } from './queues/overflow.js';
export type { HeuristicOptions, SeenByArrivals } from './queues/overflow.js';

export {
  erlangB,
  erlangBLoad,
  erlangBServers,
  erlangC,
  erlangCLoad,
  erlangCServers,
} from './loss/erlang.js';
export type { CallClass, LossNetwork } from './loss/network.js';
export { exactBlocking } from './loss/exact-blocking.js';
export type { ExactBlockingOptions } from './loss/exact-blocking.js';
export { reducedLoadBlocking } from './loss/reduced-load.js';
export type { ReducedLoadOptions } from './loss/reduced-load.js';
export { networkChain } from './loss/network-chain.js';
export type { NetworkChainOptions } from './loss/network-chain.js';
export { estimateBlocking } from './loss/estimate-blocking.js';
export type { BlockingOptions } from './loss/estimate-blocking.js';
export type { GibbsMethod } from './loss/gibbs.js';

export { additiveCumulant, solveAdditiveTwist } from './twist/additive.js';
export type { AdditiveTwist } from './twist/additive.js';
export type { AdditiveChain, AdditiveTransition } from './twist/additive-chain.js';
export { burstySources, meanRate } from './twist/source.js';
export type { SourceGroup, Switching, TrafficContract } from './twist/source.js';
export { effectiveBandwidth, solveTwist, sourceCumulant, tiltSource } from './twist/twist.js';
export type { Tilt, Twist, TwistOptions } from './twist/twist.js';
export type { Fabric, FabricBuffer } from './twist/fabric.js';
export { fabricProblem } from './twist/fabric-problem.js';
export type { FabricProblem, MixedCellOptions } from './twist/fabric-problem.js';
export { estimateCellLoss } from './twist/estimate-cell-loss.js';
export type { CellLossOptions } from './twist/estimate-cell-loss.js';
export type { CellLossMethod } from './twist/simulator.js';

export { progressLine } from './simulation/progress-line.js';
export type { Terminal } from './simulation/progress-line.js';
export { compareEstimators } from './simulation/compare.js';
export type { CompareOptions, Comparison, EstimatorResult } from './simulation/compare.js';
export type { Score } from './simulation/score.js';
