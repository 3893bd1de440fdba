import fc from 'fast-check';
import { expect, test } from 'vitest';
import { estimateSteadyState } from '../../src/index.js';
import { threeStageSwitch } from '../../src/models/index.js';
import { dequeue, enqueue, wordsFor } from '../../src/models/tag-queue.js';
import { Stream } from '../../src/simulation/stream.js';
import { QUICK } from '../support/chains.js';
import { expectEstimate, range, sum } from '../support/compare.js';

test('a packed queue behaves like an array', () => {
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: -1, max: 2 }), { minLength: 150, maxLength: 200 }),
      (moves) => {
        const [s, plain] = [new Int32Array(wordsFor(35)), []];
        for (const tag of moves) {
          if (tag >= 0)
            expect(enqueue(s, 0, 35, tag, s[0], 0)).toBe(
              plain.length < 35 ? (plain.push(tag), -1) : tag,
            );
          else if (plain.length > 0) expect(dequeue(s, 0)).toBe(plain.shift());
        }
        while (plain.length > 0) expect(dequeue(s, 0)).toBe(plain.shift());
        expect(s.every((word) => word === 0)).toBe(true);
      },
    ),
    { ...QUICK, numRuns: 20 },
  );
});

/** The whole 4 x 4 switch with every cell in an array: batch means of the third stage's loss ratio. */
function bruteForce({ capacity, load, meanBurst }) {
  const random = new Stream(9, 0);
  const stages = range(3, () => range(4, () => []));
  const bursts = range(4, () => null);
  return range(40, () => {
    let [lost, arrived] = [0, 0];
    for (let slot = 0; slot < 5000; slot++) {
      const moving = stages.map((buffers) => buffers.map((buffer) => buffer.shift()));
      bursts.forEach((burst, input) => {
        if (burst && random.uniform() >= 1 / meanBurst) return;
        const idle = (meanBurst * (1 - load)) / load;
        bursts[input] =
          random.uniform() < 1 / (1 + idle)
            ? { input, middle: random.integer(2), output: random.integer(4) }
            : null;
      });
      [bursts, moving[0], moving[1]].forEach((cells, stage) => {
        const drawn = cells.filter(Boolean).map((cell) => [random.uniform(), cell]);
        for (const [, cell] of drawn.sort(([a], [b]) => a - b)) {
          const buffer =
            stages[stage][
              [(cell.input & 2) + cell.middle, 2 * cell.middle + (cell.output >> 1), cell.output][
                stage
              ]
            ];
          if (stage === 2) arrived++;
          if (buffer.length < capacity) buffer.push(cell);
          else if (stage === 2) lost++;
        }
      });
    }
    return lost / arrived;
  });
}

test('a 4 x 4 switch agrees with crude simulation, and with a plain simulation of all its buffers', async () => {
  const parameters = { capacity: 18, load: 0.8, meanBurst: 5 };
  const problem = threeStageSwitch({ elementSize: 2, ...parameters });
  const [split, crude] = await Promise.all(
    ['dpr', 'crude'].map((method) => estimateSteadyState(problem, { seed: 1, method })),
  );
  const batches = bruteForce(parameters);
  const value = sum(batches) / 40;
  const plain = {
    value,
    standardError: Math.sqrt(sum(batches.map((x) => (x - value) ** 2)) / (40 * 39)),
  };
  for (const other of [crude, plain]) {
    expectEstimate(
      { ...split, standardError: Math.hypot(split.standardError, other.standardError) },
      other.value,
    );
  }
});

test('the 64 x 64 state is small, and keeps count of its cells', () => {
  const { model, readers, per } = threeStageSwitch({ load: 0.5 });
  expect(model.initial.byteLength).toBeLessThan(5000);
  const [s, random] = [model.initial.slice(), new Stream(1, 0)];
  let inside = 0;
  for (let slot = 0; slot < 5000; slot++) {
    model.step(s, random);
    inside += readers.bursts(s) - per(s);
  }
  expect(readers.cellsUpstream(s)).toBe(inside);
});
