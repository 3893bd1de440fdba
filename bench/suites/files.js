import { formatChain, parseChain } from 'rarechain/io';
import { tandemChain } from '../chains.js';
import { medianOf, report } from '../measure.js';

const chains = [183, 579].map((side) => tandemChain(side, { shuffle: true }).chain);
for (const format of ['prism', 'storm', 'matrix-market', 'csv-list']) {
  const seconds = [];
  for (const chain of chains) {
    const bytes = new TextEncoder().encode(formatChain(chain, { format }));
    seconds.push((await medianOf(3, () => parseChain(bytes, { kind: 'ctmc' }))).seconds);
  }
  report(`reading a million transitions as ${format}`, seconds[1], 's');
  report('  against a tenth as many', seconds[1] / seconds[0], 'times');
}
