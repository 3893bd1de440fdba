import { LOSS_JOBS } from '../loss/plan.js';
import { performTask, type Task, type TaskResult } from '../simulation/executor.js';
import type { Replicator } from '../simulation/replication.js';
import { SPLITTING_JOBS } from '../splitting/rebuild.js';
import { TWIST_JOBS } from '../twist/plan.js';
import type { Message } from './message.js';

const JOBS = { ...SPLITTING_JOBS, ...LOSS_JOBS, ...TWIST_JOBS };

let current: { runId: string; replicator: Replicator } | undefined;

async function replicatorFor(task: Task): Promise<Replicator> {
  if (current?.runId !== task.runId) {
    current = { runId: task.runId, replicator: await JOBS[task.kind](task) };
  }
  return current.replicator;
}

/** The entry of a worker thread. */
export function perform({ task, cancelled }: Message): Promise<TaskResult> {
  return performTask(
    task,
    () => replicatorFor(task),
    () => Atomics.load(cancelled, 0) !== 0,
  );
}
