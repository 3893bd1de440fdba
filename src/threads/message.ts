import type { Task } from '../simulation/executor.js';

/** What a worker thread is sent. */
export interface Message {
  readonly task: Task;
  /** Shared memory. The main thread sets it to 1 to stop the task. */
  readonly cancelled: Int32Array;
}
