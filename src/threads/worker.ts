import { performTask, type Task, type TaskResult } from '../simulation/executor.js';
import { resolveProblem } from '../simulation/reference.js';
import type { Replicator } from '../simulation/replication.js';
import { replicatorOf, type Plan } from '../splitting/plan.js';
import { steadyState } from '../splitting/steady-state.js';
import type { Message } from './message.js';

let current: { runId: string; replicator: Replicator } | undefined;

async function replicatorFor(task: Task): Promise<Replicator> {
  if (current?.runId !== task.runId) {
    const { problem } = await resolveProblem(task.problem, false);
    current = {
      runId: task.runId,
      replicator: replicatorOf(steadyState.systemOf(problem), task.plan as Plan),
    };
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
