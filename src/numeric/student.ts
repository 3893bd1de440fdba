import { bisect } from './bisect.js';

/**
 * The t for which Student's distribution gives [-t, t] the probability `confidence`. `degrees` is
 * a positive integer, and the cost is proportional to it.
 */
export function studentQuantile(confidence: number, degrees: number): number {
  const angle = bisect((x) => centralMass(x, degrees) >= confidence, 0, Math.PI / 2);
  return Math.sqrt(degrees) * Math.tan(angle);
}

/** P(|T| <= sqrt(degrees) tan(angle)), which is a finite series for whole degrees of freedom. */
function centralMass(angle: number, degrees: number): number {
  const cosine = Math.cos(angle);
  const odd = degrees % 2;
  let term = odd ? cosine : 1;
  let sum = 0;
  for (let power = odd; power <= degrees - 2; power += 2) {
    sum += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return odd ? ((angle + Math.sin(angle) * sum) * 2) / Math.PI : Math.sin(angle) * sum;
}
