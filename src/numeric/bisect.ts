/**
 * The point of [low, high] where `isPast` turns from false to true, to the last bit. The bracket
 * halves each time, so the loop ends within the 2,100 binary digits that doubles span.
 */
export function bisect(isPast: (x: number) => boolean, low: number, high: number): number {
  for (;;) {
    const middle = low + (high - low) / 2;
    if (!(middle > low && middle < high)) return high;
    if (isPast(middle)) high = middle;
    else low = middle;
  }
}

/** The positive point where `isPast` turns true, bracketed by doubling. Infinity if it never does. */
export function positiveRoot(isPast: (x: number) => boolean): number {
  let high = 1;
  while (high < Infinity && !isPast(high)) high *= 2;
  return high === Infinity ? high : bisect(isPast, high > 1 ? high / 2 : 0, high);
}

/** The least integer from 0 on at which `isPast` holds, as it must from there on. Infinity if no safe one does. */
export function leastInteger(isPast: (n: number) => boolean): number {
  let [low, high] = [-1, 0];
  while (!isPast(high)) {
    if (high > 2 ** 51) return Infinity;
    [low, high] = [high, 2 * high + 1];
  }
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (isPast(middle)) high = middle;
    else low = middle;
  }
  return high;
}
