import { defineConfig } from 'tsup';

const entry = {
  index: 'src/index.ts',
  threads: 'src/threads/index.ts',
  models: 'src/models/index.ts',
  exact: 'src/exact/index.ts',
};

export default defineConfig({
  entry: { ...entry, worker: 'src/threads/worker.ts' },
  format: ['esm', 'cjs'],
  // Without shared chunks, each CommonJS entry would have its own copy of every class.
  splitting: true,
  // Converts to CommonJS with Rollup, which keeps `import()` able to load a user's ES module.
  treeshake: true,
  dts: { entry, compilerOptions: { ignoreDeprecations: '6.0' } },
  clean: true,
  silent: true,
});
