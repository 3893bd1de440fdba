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
