import { matrix, sparse } from 'mathjs';
import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { ctmc, dtmc, stationary } from '../../src/index.js';
import { expectError, expectRelative } from '../support/compare.js';

const ROWS = [
  [0.5, 0.5, 0],
  [0, 0.25, 0.75],
  [1, 0, 0],
];

test('every form of input gives the same chain', () => {
  const transitions = [
    [2, 0, 1],
    [1, 2, 0.5],
    [0, 1, 0.5],
    [1, 1, 0.25],
    [0, 0, 0.5],
    [1, 2, 0.25],
    [2, 1, 0],
  ];
  const typed = ROWS.map((row) => Float64Array.from(row));
  for (const input of [
    ROWS,
    typed,
    new Matrix(ROWS),
    matrix(ROWS),
    sparse(ROWS),
    { size: 3, transitions },
    dtmc(ROWS),
  ]) {
    expect(dtmc(input).toArray()).toEqual(ROWS);
  }
  expect(dtmc(ROWS).toMatrix().to2DArray()).toEqual(ROWS);
  expect([...dtmc(ROWS).transitions()]).toEqual([
    [0, 0, 0.5],
    [0, 1, 0.5],
    [1, 1, 0.25],
    [1, 2, 0.75],
    [2, 0, 1],
  ]);
});

test('a chain does not share memory with its input or its copies', () => {
  const rows = [
    [0, 1],
    [1, 0],
  ];
  const chain = dtmc(rows);
  rows[0][1] = chain.toArray()[1][0] = 9;
  expect(chain.toArray()).toEqual([
    [0, 1],
    [1, 0],
  ]);
});

test('rows that sum to 1 ± 3e-16 keep their bits', () => {
  const rows = [
    [0.5, 0.5 + 3e-16],
    [0.5 - 3e-16, 0.5],
  ];
  expect(dtmc(rows).toArray()).toEqual(rows);
  expectRelative(stationary(dtmc(rows)), [0.5, 0.5], 1e-14);
});

test('rows typed as 0.333333 are rescaled, and coarser ones need a tolerance', () => {
  const typed = (third) => [
    [third, third, third],
    [1, 0, 0],
    [1, 0, 0],
  ];
  expectRelative(stationary(dtmc(typed(0.333333))), [0.6, 0.2, 0.2], 1e-14);
  expectError(() => dtmc(typed(0.333)), 'invalid-chain', /row 0 sums to 0.999, not 1.*tolerance/);
  expectRelative(stationary(dtmc(typed(0.333), { tolerance: 0.01 })), [0.6, 0.2, 0.2], 1e-14);
});

test('a ctmc takes rates with or without the diagonal', () => {
  const generator = [
    [-2, 2],
    [3, -3],
  ];
  const list = {
    size: 2,
    transitions: [
      [0, 1, 2],
      [1, 0, 3],
      [1, 1, 9],
    ],
  };
  for (const input of [
    generator,
    [
      [0, 2],
      [3, 0],
    ],
    list,
  ])
    expect(ctmc(input).toArray()).toEqual(generator);
  expectRelative(stationary(ctmc(generator)), [0.6, 0.4], 1e-15);
});

test.each([
  [
    dtmc,
    [
      [0.9, 0.5],
      [0.1, 0.5],
    ],
    /row 0 sums to 1.4, not 1; its columns do sum to 1, so pass the transpose/,
  ],
  [
    dtmc,
    [
      [0.5, 0.47],
      [0, 1],
    ],
    /row 0 sums to 0.97/,
  ],
  [
    dtmc,
    [
      [0.5, 0.5],
      [0, 0],
    ],
    /row 1.*absorbing/,
  ],
  [
    dtmc,
    [
      [-1, 1],
      [1, -1],
    ],
    /use ctmc/,
  ],
  [
    dtmc,
    [
      [1.5, -0.5],
      [0, 1],
    ],
    /from state 0 to state 1 is -0.5/,
  ],
  [
    dtmc,
    [
      [NaN, 1],
      [0, 1],
    ],
    /is NaN/,
  ],
  [
    dtmc,
    [
      ['0.5', 0.5],
      [0, 1],
    ],
    /is "0.5"/,
  ],
  [dtmc, [[1, 0], [1]], /row 1 has 1 entries.*square/],
  [dtmc, [0.5, 0.5], /row 0 is 0.5/],
  [dtmc, [], /no rows/],
  [dtmc, { size: 2, transitions: [[0, 2, 1]] }, /transition 0.*from 0 to 1/],
  [dtmc, { size: 2, transitions: [[0, 1]] }, /\[from, to, value\]/],
  [
    ctmc,
    [
      [-2, 3],
      [2, -3],
    ],
    /pass the transpose/,
  ],
  [
    ctmc,
    [
      [-1, 2],
      [3, -3],
    ],
    /row 0 has the diagonal entry -1, but its rates sum to 2/,
  ],
  [
    ctmc,
    [
      [0.5, 0.5],
      [1, 0],
    ],
    /use dtmc/,
  ],
  [
    ctmc,
    [
      [0, Infinity],
      [1, 0],
    ],
    /Infinity/,
  ],
])('a bad matrix is refused: %#', (make, input, message) => {
  expectError(() => make(input), 'invalid-chain', message);
});

test('what is no chain, or too large, is refused at once', () => {
  expectError(() => dtmc(null), 'invalid-argument', /an array of rows/);
  expectError(() => stationary([[1]]), 'invalid-argument', /made by dtmc/);
  expectError(() => ctmc({ size: 1e12, transitions: [] }), 'too-large', /maxStates/);
  expectError(() => ctmc({ size: 1e5, transitions: [] }).toArray(), 'too-large', /maxStates/);
});
