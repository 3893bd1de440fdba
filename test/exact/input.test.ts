import { fraction, isFraction, matrix } from 'mathjs';
import { expect, test } from 'vitest';
import { redistribute, redistributeLevels, stationary, toNumber } from '../../src/exact/index.js';
import { ctmc } from '../../src/index.js';
import { expectError } from '../support/compare.js';
import { text } from '../support/rational.js';

test('integers, decimals, strings and fractions are read exactly', () => {
  const oddsOf = (rate) =>
    ((p) => p[1].div(p[0]).toFraction())(
      stationary(
        [
          [0, rate],
          [1, 0],
        ],
        { kind: 'ctmc' },
      ),
    );
  expect([3, 4n, 0.1, 0.333333, ' 2 / 6 ', '.5', '1.5/2e1', fraction(2, 7)].map(oddsOf)).toEqual([
    '3',
    '4',
    '1/10',
    '333333/1000000',
    '1/3',
    '1/2',
    '3/40',
    '2/7',
  ]);
  expect(oddsOf(1e-134)).toBe(`1/${10n ** 134n}`);
});

test('results are mathjs fractions, and every form of input works', () => {
  const list = {
    size: 2,
    transitions: [
      [0, 1, '1/4'],
      [0, 0, 0.75],
      [1, 0, 1],
    ],
  };
  for (const input of [
    list,
    matrix([
      [0.75, 0.25],
      [1, 0],
    ]),
    ctmc([
      [0, 1],
      [4, 0],
    ]),
  ])
    expect(text(stationary(input))).toEqual(['4/5', '1/5']);
  expect(isFraction(stationary(list)[0])).toBe(true);
});

test('a ctmc comes back as a generator, and a transient state gets 0', () => {
  expect(
    text(
      redistribute(
        [
          [-1, 1],
          [4, -4],
        ],
        { kind: 'ctmc', states: [1], factor: 3 },
      ),
    ),
  ).toEqual([
    ['-1', '1'],
    ['4/3', '-4/3'],
  ]);
  expect(
    text(
      stationary([
        [0, 1, 0],
        [0, 0, 1],
        [0, 1, 0],
      ]),
    ),
  ).toEqual(['0', '1/2', '1/2']);
});

test('toNumber gives back any double, and copes with huge parts', () => {
  const doubles = [0, -0.1, 1 / 3, 2.5e-300, 5e-324, 1.7e308];
  expect(doubles.map(toNumber)).toEqual(doubles);
  expect([`${10n ** 999n + 1n}/${3n * 10n ** 999n}`, '1e-9999', '1e9999'].map(toNumber)).toEqual([
    1 / 3,
    0,
    Infinity,
  ]);
});

const FLIP = [
  [0, 1],
  [1, 0],
];

test.each([
  [
    () =>
      stationary([
        [1 / 3, 2 / 3],
        [1, 0],
      ]),
    'invalid-chain',
    /not exactly 1; write a third as '1\/3'/,
  ],
  [
    () =>
      stationary([
        [-1, 1],
        [1, -1],
      ]),
    'invalid-chain',
    /kind: 'ctmc'/,
  ],
  [
    () =>
      stationary(
        [
          [-2, 1],
          [1, -1],
        ],
        { kind: 'ctmc' },
      ),
    'invalid-chain',
    /not exactly 0/,
  ],
  ...['1/0', '1/2/3', '', 'half', '1e99999', NaN, null].map((entry) => [
    () => stationary([[entry]]),
    'invalid-argument',
    /from state 0 to state 0/,
  ]),
  [
    () =>
      stationary([
        [1, 0],
        [0, 1],
      ]),
    'not-unique',
    /2 closed classes/,
  ],
  [() => stationary({ size: 1e6, transitions: [] }), 'too-large', /maxStates/],
  [
    () => redistribute(FLIP, { states: [0], factor: '1/2' }),
    'invalid-argument',
    /from 1 to Infinity/,
  ],
  [
    () => redistributeLevels(FLIP, { levels: [0, 1], factors: [1, 0] }),
    'invalid-argument',
    /factors\[1\] must be positive/,
  ],
])('bad input is refused: %#', (call, code, message) => expectError(call, code, message));
