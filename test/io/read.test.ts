import { describe, expect, test } from 'vitest';
import { parseChain, parseLabels } from '../../src/io/index.js';
import { expectError } from '../support/compare.js';

const ROWS = [
  [0.5, 0.25, 0.25],
  [0, 0, 1],
  [0.125, 0.875, 0],
];
const NAMES = ['Café', 'Œuvre', 'Rain'];
const MOVES = '0 0 0.5\n0 1 0.25\n0 2 0.25\n1 2 1\n2 0 0.125\n2 1 0.875\n';
const MATRIX = ',Café,Œuvre,Rain\nCafé,0.5,0.25,0.25\nŒuvre,0,0,1\nRain,0.125,0.875,0\n';
const LIST = `from,to,probability\n${MOVES.replace(/^(\d) (\d) /gm, (_, from, to) => `${NAMES[from]},${NAMES[to]},`)}`;
const PLAIN = ROWS.join('\n');

const CLEAN = {
  prism: `# Transitions (DTMC)\n3 6\n${MOVES}`,
  'prism without a comment, with actions and fractions':
    '3 6\n0 0 1/2 wait\n0 1 1/4 go\n0 2 2.5E-1 go\n1 2 1\n2 0 1/8\n2 1 7/8\n',
  'prism in rows': '3 6\n0 0.5:0 0.25:1:go 1/4:2\n1 1:2\n2 0.125:0 0.875:1\n',
  storm: `dtmc\n${MOVES}`,
  'matrix market':
    '%%MatrixMarket matrix coordinate real general\n% a remark\n3 3 6\n1 1 .5\n1 2 .25\n1 3 .25\n2 3 1\n3 1 .125\n3 2 .875\n',
  'matrix market array':
    '%%MatrixMarket matrix array real general\n3 3\n.5\n0\n.125\n.25\n0\n.875\n.25\n1\n0\n',
  'plain matrix': PLAIN,
  'list of numbers': MOVES.replaceAll(' ', ','),
};

const utf16 = (text) => Buffer.from(text, 'utf16le');
const SAVED = {
  'as it is': (text) => text,
  'with a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
  'in UTF-16': (text) => utf16(`\ufeff${text}`),
  'in UTF-16, big-endian': (text) => utf16(`\ufeff${text}`).swap16(),
  'in UTF-16 without a mark': utf16,
  'in Windows-1252': (text) => Buffer.from(text.replaceAll('Œ', '\x8c'), 'latin1'),
  'as an ArrayBuffer': (text) => new TextEncoder().encode(text).buffer,
  'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
  'with CR': (text) => text.replaceAll('\n', '\r'),
  'with empty rows': (text) => `\n${text.replaceAll('\n', '\n \n')}\n\n`,
  'with an end-of-file mark': (text) => `\ufeff${text}\x1a`,
};

describe.each(Object.entries(SAVED))('saved %s', (_, save) => {
  test('every format gives the same chain', () => {
    for (const [name, text] of Object.entries(CLEAN)) {
      for (const cased of [text, text.toUpperCase()]) {
        const chain = parseChain(save(cased));
        expect([name, chain.kind, chain.names, chain.toArray()]).toEqual([
          name,
          'dtmc',
          undefined,
          ROWS,
        ]);
      }
    }
  });

  test('names are kept', () => {
    for (const text of [MATRIX, LIST])
      expect(((chain) => [chain.names, chain.toArray()])(parseChain(save(text)))).toEqual([
        NAMES,
        ROWS,
      ]);
  });
});

test.each([
  ['semicolons and decimal commas', (text) => text.replaceAll(',', ';').replaceAll('.', ',')],
  ['a declared separator', (text) => `sep=|\r\n${text.replaceAll(',', '|')}`],
  ['tabs', (text) => text.replaceAll(',', '\t')],
  ['quoted decimal commas', (text) => text.replace(/(\d)\.(\d+)/g, '"$1,$2"')],
  ['blanks after the commas', (text) => text.replaceAll(',', ', ')],
  ['everything quoted', (text) => text.replace(/[^,\n]+/g, ' "$&"')],
  ['percentages', (text) => text.replace(/[\d.]+/g, (p) => `${100 * p}%`)],
  ['a title', (text) => `Weather model\n\n${text}`],
  ['a padded title, with a comma', (text) => `Weather, 2026,,\n,,,\n${text}`],
  [
    'a comment and empty columns',
    (text) => `# made by hand, in haste\n${text.replace(/^.+$/gm, ',$&,')}`,
  ],
  ['a name in another case', (text) => text.replace('Rain', 'RAIN').replace('from', 'FROM')],
])('a CSV file may have %s', (_, save) => {
  for (const text of [MATRIX, LIST])
    expect(((chain) => [chain.names, chain.toArray()])(parseChain(save(text)))).toEqual([
      NAMES,
      ROWS,
    ]);
});

test.each([
  ['names above', `${NAMES}\n${PLAIN}`, NAMES],
  ['names beside', ROWS.map((row, i) => [NAMES[i], ...row]).join('\n'), NAMES],
  ['a labelled corner', `from/to${MATRIX}`, NAMES],
  ["R's missing corner, with blanks between", MATRIX.slice(1).replaceAll(',', '  '), NAMES],
  ["pandas's numbers", `,0,1,2\n${ROWS.map((row, i) => [i, ...row]).join('\n')}`, undefined],
  ['blank zeros', MATRIX.replace(/,0(?=[,\n])/g, ','), NAMES],
  [
    'columns in another order',
    ',Rain,Café,Œuvre\nCafé,0.25,0.5,0.25\nŒuvre,1,0,0\nRain,0,0.125,0.875',
    NAMES,
  ],
  [
    'a list in another order, with more columns',
    `note,P,Target,Source\n${MOVES.replace(/^(\d) (\d) (.*)/gm, 'x,$3,$2,$1')}`,
    undefined,
  ],
  [
    'a list that counts from 1, with a foreign header',
    `von,nach,Wert\n${MOVES.replace(/^(\d) (\d) /gm, (_, from, to) => `${+from + 1},${+to + 1},`)}`,
    ['1', '2', '3'],
  ],
])('a table may have %s', (_, text, names) => {
  expect(((chain) => [chain.names, chain.toArray()])(parseChain(text))).toEqual([names, ROWS]);
});

test.each([
  ['# Transitions (CTMC)\n2 3\n0 0 9\n0 1 2\n1 0 3\n'],
  ['2 2\n0 2:1\n1 3:0\n'],
  ['CTMC\n0 1 2\n1 0 3\n'],
  ['\u22122,2\n3,-3'],
  ['from,to,rate\n0,1,2\n1,0,3'],
  ['%%MatrixMarket matrix coordinate integer general\n2 2 2\n1 2 2\n2 1 3\n'],
])('rates are recognized: %j', (text) => {
  expect(parseChain(text).toArray()).toEqual([
    [-2, 2],
    [3, -3],
  ]);
});

test('symmetric matrices, deadlocks, genotypes and options', () => {
  for (const body of [
    'coordinate real symmetric\n2 2 3\n1 1 .25\n2 1 .75\n2 2 .25',
    'array real symmetric\n2 2\n.25\n.75\n.25',
  ]) {
    expect(parseChain(`%%MatrixMarket matrix ${body}`).toArray()).toEqual([
      [0.25, 0.75],
      [0.75, 0.25],
    ]);
  }
  expect(parseChain('2 1\n0 1 1\n').toArray()).toEqual([
    [0, 1],
    [0, 1],
  ]);
  expect(parseChain('from,to,p\nAA,Aa,1\nAa,aa,1\naa,AA,1').names).toEqual(['AA', 'Aa', 'aa']);
  expect(parseChain('from;to;rate\na;b;1,234', { decimal: ',' }).toArray()[0][1]).toBe(1.234);
  expect(parseChain('from;to;rate\na;b;1.234\nb;a;0,5').toArray()[0][1]).toBe(1234);
  expect(
    parseChain(Buffer.from('from,to,p\n\xe4\xee\xec,\xe4\xee\xec,1', 'latin1'), {
      encoding: 'windows-1251',
    }).names,
  ).toEqual(['дом']);
});

test.each([
  ['', /empty/],
  ['chain.csv', /content, not its name/],
  ['# Transitions (MDP)\n2 2 2\n0 0 1 1\n1 0 0 1\n', /line 1: .*MDP, which is not a Markov chain/],
  ['2 2 2\n0 0 1 1\n1 0 0 1\n', /line 1: .*MDP/],
  ['mdp\n0 0 1 1\n', /line 1: .*MDP/],
  ['0="init"\n0: 0\n', /use parseLabels/],
  [
    `3 7\n${MOVES}`,
    /line 7: the header promises 7 entries, but the file has 6; it may have been cut short/,
  ],
  [`3 6\n${MOVES.slice(0, -6)}`, /line 7: expected "from to value"/],
  [`3 6\n${MOVES.slice(0, -3)}`, /line 6: row 2 sums to 0.925/],
  [`2 6\n${MOVES}`, /line 4: there is no state 2/],
  ['ctmc\n0 1 2\n', /state 1 has no transition.*cut short/],
  ['ctmc\n0 1 1,234\n1 0 1\n', /line 2: "1,234" is not a plain finite number/],
  [
    '%%MatrixMarket matrix coordinate pattern general\n1 1 1\n1 1\n',
    /real or integer values.*pattern/,
  ],
  [
    '%%MatrixMarket matrix coordinate real general\n1 1 1\n0 0 1\n',
    /line 3: rows and columns count from 1/,
  ],
  ['%%MatrixMarket matrix array real general\n2 2\n1\n0\n0\n', /promises 4 entries/],
  ['0.9,0.5\n0.1,0.5\n', /line 1: .*pass the transpose/],
  ['0,0.5\n0.3,0\n', /line 1: row 0 sums to 0.5.*kind: 'ctmc'/],
  ['50,50\n10,90\n', /sums to 100/],
  ['0.5,0.5,0,0\n0,1,0,0\n0,0,1,0\n', /line 3: .*cut short/],
  [MATRIX.slice(0, -3), /line 4: the row has 3 cells/],
  [MATRIX.replace('0.875', 'n/a'), /line 4: "n\/a" in column 3/],
  [MATRIX.replace('\nRain', '\nSnow'), /line 1: the column "Rain" has no row/],
  [',"a\nb",c\n"a\nb",1,0\nc,"1,0', /line 5: a quote is not closed/],
  ['from,to,rate\na,b,NaN\nb,a,1\nb,c,2\nc,a,2', /line 2: "NaN"/],
  ['a,b,oops\nb,a,2\nb,c,2\nc,a,2\nc,b,2', /line 1: "oops"/],
  ['from,to,rate\na,b,1\nb,a,1\na,b,2', /line 4: this transition is on line 2 too/],
  ['from,to,rate\na,b,-1', /line 2: the value -1 is negative/],
  ['from;to;rate\na;b;1,234', /line 2: "1,234" may be a decimal or a number of thousands/],
  ['from;to;rate\na;b;0,5\nb;a;0.5', /line 3: "0.5".*decimal mark is ","/],
  ['from,to,rate\nup,down,1\nDown,up,2', /may be one state or two; pass matchCase/],
  [Buffer.from('from,to,p\n\xe4\xee\xec,\xe4\xee\xec,1', 'latin1'), /line 2: .*pass its encoding/],
  [Buffer.concat([Buffer.from(LIST), Buffer.of(0xe9)]), /line 8: .*mixes UTF-8/],
  [Buffer.from('PK\x03\x04....'), /spreadsheet/],
  [utf16(PLAIN).toString(), /bytes, not its text/],
])('a bad file is refused: %j', (content, message) =>
  expectError(() => parseChain(content), 'invalid-file', message),
);

test('what could be either layout, or contradicts the options, is refused', () => {
  expectError(
    () => parseChain('0,1,2\n1,0,3\n2,1,-3', { kind: 'ctmc', format: 'csv-list' }),
    'invalid-file',
    /negative/,
  );
  expectError(
    () => parseChain('0,1,2\n1,0,3\n2,2,-4', { kind: 'ctmc', format: 'storm' }),
    'invalid-file',
    /expected "dtmc"/,
  );
  expectError(
    () => parseChain(CLEAN.prism, { kind: 'ctmc' }),
    'invalid-file',
    /says that it holds a dtmc/,
  );
});

test.each([
  '1000000000000 1\n0 0 1\n',
  '1e12 1\n0 0 1\n',
  'dtmc\n0 999999999999 1\n',
  '%%MatrixMarket matrix array real general\n1000000000000 1000000000000\n',
])('a claim of 1e12 states is refused at once: %j', (text) => {
  expectError(() => parseChain(text), 'too-large', /1e\+12 states.*maxStates/);
});

test('labels are read in both forms', () => {
  const expected = new Map([
    ['init', [0]],
    ['deadlock', []],
    ['done', [0, 7]],
  ]);
  for (const text of [
    '# Labels\n0="init" 1="deadlock" 2="done"\n7: 2\n0: 0 2\n',
    '#DECLARATION\ninit deadlock done\n#END\n0 init done\n7 done\n',
  ]) {
    for (const save of Object.values(SAVED)) expect(parseLabels(save(text))).toEqual(expected);
  }
  expectError(
    () => parseLabels('0="init"\n3: 1\n'),
    'invalid-file',
    /line 2: the label "1" is not declared/,
  );
  expectError(() => parseLabels('#DECLARATION\ninit\n'), 'invalid-file', /no #END/);
  expectError(() => parseLabels(CLEAN.storm), 'invalid-file', /line 1: expected labels/);
});
