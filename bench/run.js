// Usage: npm run bench [suite ...]. Each suite runs in a process of its own, one at a time.

import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';

const folder = new URL('./suites/', import.meta.url);
const known = readdirSync(folder).map((file) => file.replace(/\.js$/, ''));
const suites = process.argv.length > 2 ? process.argv.slice(2) : known;

console.log(`${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.version}`);
for (const suite of suites) {
  if (!known.includes(suite))
    throw new Error(`there is no suite ${suite}; choose from ${known.join(', ')}`);
  console.log(`\n## ${suite}`);
  const { status } = spawnSync(
    process.execPath,
    ['--expose-gc', fileURLToPath(new URL(`${suite}.js`, folder))],
    {
      stdio: 'inherit',
    },
  );
  if (status !== 0) process.exitCode = 1;
}
