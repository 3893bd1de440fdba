import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { ctmc } from 'rarechain';

const generator = xoroshiro128plus(1);
const uniform = () => uniformFloat64(generator);

export function denseRows(size) {
  return Array.from({ length: size }, () => {
    const row = Array.from({ length: size }, uniform);
    const sum = row.reduce((a, b) => a + b);
    return row.map((weight) => weight / sum);
  });
}

/** Two queues of `side` states each, with rates 1, 2 and 3. State `side * q1 + q2` is called `name[...]`. */
export function tandemChain(side, { shuffle }) {
  const name = Int32Array.from({ length: side * side }, (_, state) => state);
  for (let i = name.length - 1; shuffle && i > 0; i--) {
    const j = Math.floor((i + 1) * uniform());
    [name[i], name[j]] = [name[j], name[i]];
  }
  function* transitions() {
    for (let state = 0; state < name.length; state++) {
      const [first, second] = [Math.floor(state / side), state % side];
      if (first < side - 1) yield [name[state], name[state + side], 1];
      if (first > 0 && second < side - 1) yield [name[state], name[state - side + 1], 2];
      if (second > 0) yield [name[state], name[state - 1], 3];
    }
  }
  return { chain: ctmc({ size: name.length, transitions: transitions() }), name };
}
