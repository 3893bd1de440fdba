import type { Graph } from './sparse.js';

/** The communicating classes of a graph, numbered in the order of their smallest states. */
export interface Components {
  readonly count: number;
  /** The class of each state. */
  readonly classOf: Int32Array;
  /** 1 for a class that no edge leaves. */
  readonly closed: Uint8Array;
}

/** Tarjan's algorithm, on explicit stacks so that a long path cannot overflow the call stack. */
export function componentsOf(graph: Graph): Components {
  const { size, starts, columns } = graph;
  const DONE = size + 1;
  // The earliest open state that each state is known to reach: 0 before its visit, DONE after its class.
  const low = new Int32Array(size);
  const order = new Int32Array(size);
  const next = starts.slice(0, size);
  const path = new Int32Array(size);
  const open = new Int32Array(size);
  const leader = new Int32Array(size);
  let [visited, opened] = [0, 0];

  for (let root = 0; root < size; root++) {
    if (low[root] !== 0) continue;
    path[0] = root;
    for (let depth = 0; depth >= 0;) {
      const state = path[depth];
      if (low[state] === 0) {
        low[state] = order[state] = ++visited;
        open[opened++] = state;
      }
      let at = next[state];
      let least = low[state];
      for (const end = starts[state + 1]; at < end && low[columns[at]] !== 0; at++)
        least = Math.min(least, low[columns[at]]);
      next[state] = at;
      low[state] = least;
      if (at < starts[state + 1]) {
        path[++depth] = columns[at];
        continue;
      }
      depth--;
      if (least !== order[state]) continue;
      do {
        leader[open[--opened]] = state;
        low[open[opened]] = DONE;
      } while (open[opened] !== state);
    }
  }
  return numbered(graph, leader);
}

function numbered({ size, starts, columns }: Graph, leader: Int32Array): Components {
  const numberOf = new Int32Array(size).fill(-1);
  let count = 0;
  const classOf = leader.map((state) =>
    numberOf[state] < 0 ? (numberOf[state] = count++) : numberOf[state],
  );
  const closed = new Uint8Array(count).fill(1);
  for (let state = 0; state < size && count > 1; state++) {
    for (let at = starts[state]; at < starts[state + 1]; at++) {
      if (classOf[columns[at]] !== classOf[state]) closed[classOf[state]] = 0;
    }
  }
  return { count, classOf, closed };
}

/** The states of each class, ascending. */
export function membersOf({ count, classOf }: Components): number[][] {
  const members = Array.from({ length: count }, (): number[] => []);
  classOf.forEach((index, state) => members[index].push(state));
  return members;
}

/** The states of each closed class. */
export function closedClassesOf(components: Components): number[][] {
  return membersOf(components).filter((_, index) => components.closed[index]);
}

/** Marks the states that the marked ones lead to, without entering a `barred` one. */
export function reachable(
  { size, starts, columns }: Graph,
  from: Uint8Array,
  barred?: Uint8Array,
): Uint8Array {
  const reached = from.slice();
  const queue = new Int32Array(size);
  let queued = 0;
  for (let state = 0; state < size; state++) if (from[state]) queue[queued++] = state;
  for (let head = 0; head < queued; head++) {
    for (let at = starts[queue[head]]; at < starts[queue[head] + 1]; at++) {
      const to = columns[at];
      if (reached[to] || barred?.[to]) continue;
      reached[to] = 1;
      queue[queued++] = to;
    }
  }
  return reached;
}
