import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.json', 'tsup.config.ts'];

const changedAt = (path) => statSync(join(ROOT, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Many tests use the built package, so this builds it unless it is newer than all its inputs. */
export function setup() {
  const sources = readdirSync(join(ROOT, 'src'), { recursive: true }).map((name) => `src/${name}`);
  // The declarations are written last, so they show that a build was finished.
  const built = changedAt('dist/index.d.ts');
  if (['src', ...sources, ...SETTINGS].some((path) => changedAt(path) >= built))
    execSync('npm run build', { cwd: ROOT, stdio: 'inherit' });
}
