import { execFile } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export const read = (path) => readFileSync(join(ROOT, path), 'utf8');

export function filesIn(folder, ending) {
  return readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));
}

export async function node(...args) {
  return (await promisify(execFile)(process.execPath, args, { cwd: ROOT })).stdout;
}

const CHECKS = `
import assert from 'node:assert/strict';
globalThis.checkEqual = assert.deepEqual;
globalThis.checkDigits = (found, shown) => {
  const digits = shown.replace(/e.*|[-.]/g, '').replace(/^0+/, '').length;
  assert.equal(Number(found.toPrecision(digits)), Number(shown));
};
`;

/** Turns `x; // => y` into a check of equality, and `x; // ≈ 1.23` into one of the digits shown. */
function withChecks(code) {
  return code
    .replace(/^( *(?:if \(.*?\) )?)(.+); \/\/ => (.+)$/gm, '$1checkEqual($2, $3);')
    .replace(/^( *)(.+); \/\/ ≈ ([-+.\de]+).*$/gm, "$1checkDigits($2, '$3');");
}

/**
 * Runs samples as ES modules, one after another, in a folder where the package is installed. A
 * sample whose first line is a comment with a file name is saved under that name. `before` is
 * given the folder once the files are in it.
 */
export async function runSamples(samples, before = async () => {}) {
  const folder = mkdtempSync(join(tmpdir(), 'rarechain-'));
  try {
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(ROOT, join(folder, 'node_modules', 'rarechain'), 'junction');
    writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
    const imports = samples.map((code, i) => {
      const name = /^\/\/ ([\w-]+\.js)\n/.exec(code)?.[1] ?? `sample-${i + 1}.js`;
      writeFileSync(join(folder, name), withChecks(code));
      return `await import('./${name}');`;
    });
    writeFileSync(join(folder, 'all.js'), CHECKS + imports.join('\n'));
    await before(folder);
    await promisify(execFile)(process.execPath, ['all.js'], { cwd: folder });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function samplesOf(page) {
  return Array.from(read(page).matchAll(/^```js\n(.*?)^```$/gms), ([, code]) => code);
}
