/** @module rarechain/exact */

export type { ExactInput, ExactOptions } from './matrix.js';
export { redistribute, redistributeLevels, stationary, stochasticComplement } from './operators.js';
export type { Fraction, Rational } from './rational.js';
export { toNumber } from './rational.js';
