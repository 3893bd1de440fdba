import { execFileSync, execSync } from 'node:child_process';
import { report } from '../measure.js';

const cwd = new URL('../..', import.meta.url);
for (const [type, load] of [
  ['module', "await import('rarechain')"],
  ['commonjs', "require('rarechain')"],
]) {
  const program = `const began = performance.now(); ${load}; console.log(performance.now() - began)`;
  const times = Array.from({ length: 9 }, () =>
    Number(execFileSync(process.execPath, [`--input-type=${type}`, '-e', program], { cwd })),
  );
  report(`${load} in a new process`, times.sort((a, b) => a - b)[4], 'ms', { most: 100 });
}

const packed = execSync('npm pack --dry-run --ignore-scripts --json --silent', { cwd });
report('the tarball', JSON.parse(packed)[0].size / 1000, 'kB', { most: 500 });
