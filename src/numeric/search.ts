/** The first index from `low` to `high` of an ascending array whose entry exceeds `point`, or `high`. */
export function firstAbove(
  ascending: Float64Array,
  point: number,
  low: number,
  high: number,
): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] > point) high = middle;
    else low = middle + 1;
  }
  return low;
}
