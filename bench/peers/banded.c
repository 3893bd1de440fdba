/*
 * The stationary distribution of bench/chains.js's tandem, by plain banded GTH in long double: an
 * independent answer to check every state against. Usage: banded SIDE. Writes doubles to stdout.
 */
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  if (argc != 2) return 1;
  long side = atol(argv[1]), size = side * side, width = 2 * side + 1;
  long double *band = calloc(size * width, sizeof *band), *weights = calloc(size, sizeof *weights);
  if (!band || !weights) return 1;
#define RATE(i, j) band[(i) * width + (j) - (i) + side]
  for (long state = 0; state < size; state++) {
    long first = state / side, second = state % side;
    if (first < side - 1) RATE(state, state + side) = 1;
    if (first > 0 && second < side - 1) RATE(state, state - side + 1) = 2;
    if (second > 0) RATE(state, state - 1) = 3;
  }
  for (long k = size - 1; k > 0; k--) {
    long low = k > side ? k - side : 0;
    long double pivot = 0;
    for (long j = low; j < k; j++) pivot += RATE(k, j);
    for (long i = low; i < k; i++) {
      long double visits = RATE(i, k) /= pivot;
      if (visits > 0) for (long j = low; j < k; j++) RATE(i, j) += visits * RATE(k, j);
    }
  }
  long double total = weights[0] = 1;
  for (long k = 1; k < size; total += weights[k++]) {
    for (long i = k > side ? k - side : 0; i < k; i++) weights[k] += weights[i] * RATE(i, k);
  }
  for (long k = 0; k < size; k++) fwrite(&(double){weights[k] / total}, sizeof(double), 1, stdout);
  return 0;
}
