/** @module rarechain/threads */

export { threads } from './threads.js';
export type { ThreadsOptions } from './threads.js';
