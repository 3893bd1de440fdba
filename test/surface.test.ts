import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { read, ROOT } from './support/samples.js';

const ENTRIES = Object.entries(JSON.parse(read('package.json')).exports)
  .filter(([path]) => !path.endsWith('.json'))
  .map(([path, { import: files }]) => [path.replace('.', 'rarechain'), join(ROOT, files.types)]);

/** Every export of the built package as it is declared, without comments. */
function surface() {
  const program = ts.createProgram(
    ENTRIES.map(([, file]) => file),
    { module: ts.ModuleKind.NodeNext, noLib: true, types: [] },
  );
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
  const print = (node) =>
    printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replace(/\$\d+\b/g, '');
  return ENTRIES.flatMap(([name, file]) => [
    `\n// ${name}\n`,
    ...checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .map((symbol) =>
        symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
      )
      .flatMap(({ declarations }) => declarations.map(print)),
  ]).join('\n');
}

// After an addition, update the file with `npx vitest run surface -u`. A line that changes or goes may
// break a user's program.
test('the public surface is the pinned one', async () => {
  await expect(`${surface().trim()}\n`).toMatchFileSnapshot('surface.txt');
});
