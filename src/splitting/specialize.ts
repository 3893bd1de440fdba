import { advance } from './kernel.js';
import type { System } from './system.js';

type Kernel = typeof advance;

const MOST_KEPT = 64;
const kernels = new Map<string, Kernel>();
let compiled = 0;

/**
 * A copy of the step loop for one system. A JavaScript engine inlines a user's functions only at a
 * call site that has seen no others, so a shared loop would slow down with each new model.
 *
 * Systems with the same source text share a copy, which keeps it warm through a parameter sweep.
 * The shared loop serves where code may not be compiled (a content security policy), or where a
 * tool has rewritten it to depend on its surroundings.
 */
export function specialize(system: System, exploring: boolean): Kernel {
  const { model, importance, region, measure, per, variable, target, avoid } = system;
  const functions = [model.step, ...importance, region, measure, per, variable, target, avoid];
  const key = [exploring, model.initial.constructor.name, ...functions].join('\n');
  let kernel = kernels.get(key);
  if (!kernel) {
    if (kernels.size === MOST_KEPT) kernels.clear();
    kernels.set(key, (kernel = compile()));
  }
  return kernel;
}

function compile(): Kernel {
  const source = advance.toString();
  // Coverage tools and transpilers call their helpers by names like cov_1a2b and __name.
  if (/\bcov_|\b_\w+\(|native code/.test(source)) return advance;
  try {
    // The number keeps the engine from reusing an earlier compilation of the same text.
    return new Function(`'use strict'; return ${source}; // ${compiled++}`)() as Kernel;
  } catch {
    return advance;
  }
}
