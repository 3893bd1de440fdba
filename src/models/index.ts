/** @module rarechain/models */

export { leakyBucketSwitch } from './leaky-bucket-switch.js';
export type { LeakyBucketSwitchOptions } from './leaky-bucket-switch.js';
export { multiplexer } from './multiplexer.js';
export type { MultiplexerOptions } from './multiplexer.js';
export type { ReadyProblem } from './ready-problem.js';
export { tandemNetwork } from './tandem-network.js';
export type { TandemNetworkOptions } from './tandem-network.js';
export { threeStageSwitch } from './three-stage-switch.js';
export type { ThreeStageSwitchOptions } from './three-stage-switch.js';
export { modelI, modelII } from './fabrics.js';
export type { ReadyFabricOptions } from './fabrics.js';
