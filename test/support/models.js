// Plain JavaScript without imports, so that worker threads can load it as it is.

/** Queues in series with arrival rate 1 and service rates 2 and 3: P(both >= level) = 6^-level. */
export function tandem(level) {
  const rates = [1, 2, 3];
  function step(s, random) {
    const event = random.choice(rates);
    if (event === 0) s[0]++;
    else if (event === 1) {
      if (s[0] > 0) {
        s[0]--;
        s[1]++;
      }
    } else if (s[1] > 0) s[1]--;
  }
  return {
    model: { initial: new Float64Array(2), step },
    importance: (s) => s[0] + 1.5 * s[1],
    measure: (s) => s[0] >= level && s[1] >= level,
  };
}

/** Arrival rate 3 and service rates 2 and 6. A customer who finds a queue full is lost. */
export function lossyTandem(capacity) {
  const rates = [3, 2, 6];
  function step(s, random) {
    const event = random.choice(rates);
    if (event === 0) s[0] = Math.min(capacity, s[0] + 1);
    else if (event === 1) {
      if (s[0] > 0) {
        s[0]--;
        s[1] = Math.min(capacity, s[1] + 1);
      }
    } else if (s[1] > 0) s[1]--;
  }
  return {
    model: { initial: new Float64Array(2), step },
    importance: (s) => s[1],
    measure: (s) => s[1] === capacity,
  };
}

/** P(the second queue is full) by capacity, from an independent high-precision solve. */
export const SECOND_FULL = {
  8: 6.22700992678425e-5,
  14: 9.734898465993923e-8,
  21: 4.940891823478015e-11,
};

/** From one customer in the second queue: does it fill before it empties? */
export function fillsBeforeEmpty(capacity) {
  const { model, importance, measure } = lossyTandem(capacity);
  return {
    model: { ...model, initial: Float64Array.of(0, 1) },
    importance,
    target: measure,
    avoid: (s) => s[1] === 0,
  };
}

export const FILLS_BEFORE_EMPTY = {
  8: 5.602363637258259e-6,
  14: 1.1389311332066645e-9,
  21: 7.670922147977613e-14,
};

/** The default multiplexer of rarechain/models, from an independent solve. */
export const MULTIPLEXER = {
  lossRatio: 1.9970644972605992e-11,
  pmf: {
    0: 0.6000000000079883,
    1: 0.22025801955782603,
    21: 0.0001409018369873675,
    42: 4.872940792704361e-7,
    63: 1.7964179979078219e-9,
    84: 1.533770937718046e-11,
  },
};

/** A walk on 0, 1, 2, ... With `up` below 1/2, P(length >= n) = (up / (1 - up))^n. */
export function queue(up = 0.25, start = 0) {
  function step(s, random) {
    if (random.bernoulli(up)) s[0]++;
    else if (s[0] > 0) s[0]--;
  }
  return { initial: Float64Array.of(start), step };
}

/** P(length >= level) = 3^-level. */
export function overflow(level) {
  return { model: queue(), importance: (s) => s[0], measure: (s) => s[0] >= level };
}
