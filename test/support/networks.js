const classesOf = (pairs) => pairs.map(([load, demand]) => ({ load, demand }));

/** Four links, and for each pair of them a narrow and a wide class. */
function star(narrowLoad, wideLoad) {
  const pairs = [
    [0, 1],
    [0, 2],
    [0, 3],
    [1, 2],
    [1, 3],
    [2, 3],
  ];
  const across = (load, units) =>
    pairs.map((pair) => [load, [0, 1, 2, 3].map((link) => (pair.includes(link) ? units : 0))]);
  return {
    capacities: [90, 100, 110, 120],
    classes: classesOf([...across(narrowLoad, 1), ...across(wideLoad, 5)]),
  };
}

/** Networks with each class's blocking, from an independent high-precision calculation. */
export const NETWORKS = {
  tinyTwoLink: [
    {
      capacities: [3, 4],
      classes: classesOf([
        [1, [1, 0]],
        [1.5, [1, 2]],
        [0.5, [0, 1]],
      ]),
    },
    [0.205539656582175, 0.44562551103843007, 0.2139547560643227],
  ],
  rareTwoLink: [
    {
      capacities: [40, 50],
      classes: classesOf([
        [4, [1, 0]],
        [1, [2, 2]],
        [0.6, [0, 3]],
      ]),
    },
    [1.4092991342895467e-14, 6.624958336500872e-14, 4.057401912207148e-15],
  ],
  starModerate: [
    star(10, 2),
    [
      0.0034826678087374386, 0.0029853519899382722, 0.0029041356825118786, 0.0006919245788655636,
      0.000609693267892602, 0.00010547769356707352, 0.02292207296865595, 0.019656904169733227,
      0.019095704933686824, 0.004936403500395814, 0.004335735303495532, 0.0008077652834878492,
    ],
  ],
  starRare: [
    star(4, 0.3),
    [
      2.3130084064957993e-14, 2.3049976107167497e-14, 2.3049755345632508e-14, 8.055165931533803e-17,
      8.033088432621699e-17, 2.2176211648967226e-19, 4.601003270080578e-13, 4.583818505739821e-13,
      4.583767797267633e-13, 1.7288081582341302e-15, 1.7237353725745003e-15, 5.097016565142674e-18,
    ],
  ],
};

/** `count` classes whose routes of `hops` links are spread evenly, and which load each link to `fill`. */
export function mesh(links, count, hops, fill) {
  const classes = Array.from({ length: count }, (_, k) => {
    const demand = new Array(links).fill(0);
    const stride = 1 + (Math.floor(k / links) % Math.floor(links / hops));
    for (let hop = 0; hop < hops; hop++) demand[(k + hop * stride) % links] = 1;
    return { load: (100 * fill * links) / (count * hops), demand };
  });
  return { capacities: new Array(links).fill(100), classes };
}
