/** @module rarechain/cluster */

export { cluster } from './cluster.js';
export type { ClusterOptions } from './connection.js';
export { startWorker } from './start-worker.js';
export type { ClusterWorker, WorkerOptions } from './start-worker.js';
