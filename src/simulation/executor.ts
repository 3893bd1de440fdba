import { messageOf, RarechainError, type ErrorCode } from '../numeric/error.js';
import { replicate, type Replication, type Replicator } from './replication.js';
import { Pacer } from './work.js';

/** Runs replications somewhere else. Get one from `threads()`; only `close` is for users. */
export interface Executor {
  /** How many tasks it runs at a time. */
  readonly size: number;
  /** For the estimators. Aborting `signal` stops the task. */
  run(task: Task, signal: AbortSignal): Promise<TaskResult>;
  /** Stops the workers. Runs that are under way are rejected. */
  close(): Promise<void>;
}

/** What a worker needs to rebuild a replicator. All of it is data. */
export interface Job {
  /** Which estimator. */
  readonly kind: string;
  /** The problem, or a reference to it. */
  readonly problem: unknown;
  /** What tuning found. */
  readonly plan: unknown;
}

/** Builds, in a worker, the replicator of one kind of job. */
export type Rebuilder = (job: Job) => Promise<Replicator>;

/** A range of a job's replications. */
export interface Task extends Job {
  /** The same for all tasks of one run, so that a worker can keep its replicator. */
  readonly runId: string;
  readonly seed: number;
  readonly first: number;
  readonly count: number;
  readonly maxSteps: number;
}

/** Fewer replications than asked for mean a failure, or else that `maxSteps` was reached. */
export interface TaskResult {
  readonly replications: readonly Replication[];
  readonly failure?: { readonly code: ErrorCode; readonly message: string };
}

/** The worker's side of `Executor.run`. It asks `isCancelled` every few milliseconds. */
export async function performTask(
  task: Task,
  build: () => Promise<Replicator>,
  isCancelled: () => boolean,
): Promise<TaskResult> {
  const replications: Replication[] = [];
  try {
    const pacer = new Pacer();
    const work = replicate(
      await build(),
      task.seed,
      task.first,
      pacer.meter,
      (replication) => replications.push(replication) < task.count,
    );
    while (!isCancelled() && pacer.meter.steps < task.maxSteps) {
      if (pacer.resume(work, task.maxSteps).done) break;
    }
    return { replications };
  } catch (error) {
    const code = error instanceof RarechainError ? error.code : 'executor-failed';
    return { replications, failure: { code, message: messageOf(error) } };
  }
}
