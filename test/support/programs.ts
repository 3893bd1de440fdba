import { spawnSync } from 'node:child_process';

/** Whether a program is on the path. Its tests are skipped without it, unless RARECHAIN_TEST_ALL is set. */
export function has(program, tests) {
  if (spawnSync(program, ['--version']).status === 0) return true;
  if (process.env.RARECHAIN_TEST_ALL)
    throw new Error(`${program} is required, but is not on the path`);
  process.stderr.write(`Skipping the ${tests} tests: ${program} is not on the path.\n`);
  return false;
}

/** Waits until a condition holds. It gives up after about a minute. */
export async function until(condition) {
  for (let turn = 0; turn < 3000; turn++) {
    if (await condition()) return;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  throw new Error(`gave up waiting for ${condition}`);
}
