/*
 * The peer of the splitting benchmark: rarechain's step loop and tandem model, written in C.
 * The generator (xoroshiro128+), the tickets, the stack and the scoring are the same.
 *
 * Usage: tandem LEVEL STEPS, with the number of bins, their thresholds and their factors on stdin.
 * Prints the nanoseconds per step and the estimate of P(Q1 >= LEVEL, Q2 >= LEVEL).
 */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define MOST_BINS 4096

typedef struct { double q1, q2; } State;
typedef struct { State state; double pending, spacing, ticket, factor; int bin; } Frame;

static uint64_t s0 = 0x243f6a8885a308d3, s1 = 0x13198a2e03707344;
static double edges[MOST_BINS + 1], factors[MOST_BINS], visits[MOST_BINS];
static Frame stack[MOST_BINS];
static const double RATES[3] = {1, 2, 3};

static inline double uniform(void) {
  uint64_t out = s0 + s1, mixed = s0 ^ s1;
  s0 = (s0 << 24 | s0 >> 40) ^ mixed ^ mixed << 16;
  s1 = mixed << 37 | mixed >> 27;
  return (out >> 11) * 0x1p-53;
}

static inline int choice(const double *weights, int count) {
  double total = 0, sum = 0;
  for (int i = 0; i < count; i++) total += weights[i];
  double point = total * uniform();
  int index = 0;
  for (int i = 0; i < count - 1; i++) index += (sum += weights[i]) <= point;
  return index;
}

static inline void step(State *s) {
  int event = choice(RATES, 3);
  if (event == 0) s->q1++;
  else if (event == 1) { if (s->q1 > 0) s->q1--, s->q2++; }
  else if (s->q2 > 0) s->q2--;
}

static double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec + 1e-9 * now.tv_nsec;
}

int main(int argc, char **argv) {
  int bins;
  if (argc != 3 || scanf("%d", &bins) != 1 || bins < 1 || bins > MOST_BINS) return 1;
  for (int i = 1; i < bins; i++) if (scanf("%lf", &edges[i]) != 1) return 1;
  for (int i = 0; i < bins; i++) if (scanf("%lf", &factors[i]) != 1) return 1;
  edges[0] = -INFINITY;
  edges[bins] = NAN;
  double level = atof(argv[1]), factor = factors[0], ticket = 0, sum = 0, time = 0;
  long wanted = atof(argv[2]), steps = 0;
  int bin = 0, depth = 0;
  State s = {0, 0};

  double began = seconds();
  for (; steps < wanted || depth > 0; steps++) {
    step(&s);
    double value = s.q1 + 1.5 * s.q2;
    while (value >= edges[bin + 1]) bin++;
    while (value < edges[bin]) bin--;
    double next = factors[bin], copies = 1;
    if (next <= ticket) {
      Frame *frame = &stack[depth - 1];
      s = frame->state, factor = frame->factor, bin = frame->bin;
      if (--frame->pending > 0) ticket += frame->spacing;
      else ticket = frame->ticket, depth--;
      continue;
    }
    if (next > factor) {
      double first = factor * (1 + uniform());
      if (first < next) {
        double retrials = ceil((next - first) / factor);
        stack[depth++] = (Frame){s, retrials, factor, ticket, next, bin};
        ticket = first;
        copies += retrials;
      }
    }
    factor = next;
    visits[bin] += copies;
    if (s.q1 >= level && s.q2 >= level) sum += copies / factor;
  }
  double elapsed = seconds() - began;

  for (int i = 0; i < bins; i++) time += visits[i] / factors[i];
  printf("%g %g\n", 1e9 * elapsed / steps, sum / time);
  return 0;
}
