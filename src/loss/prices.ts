import type { Network, Use } from './network.js';

const ROUNDS = 50;
const MOST_PRICE = 30;

/**
 * A price for each link, such that loads thinned by exp(-price x units) fit it on average: Kelly's
 * limit for large networks. Any prices give a right estimate, and these give a quick one.
 */
export class Prices {
  readonly prices: Float64Array;
  /** For each class, its units times their prices. */
  private readonly costs: Float64Array;

  constructor(
    private readonly network: Network,
    private readonly uses: readonly Use[][],
    from?: Prices,
  ) {
    this.prices = from?.prices.slice() ?? new Float64Array(network.capacities.length);
    this.costs = from?.costs.slice() ?? new Float64Array(network.routes.length);
  }

  /** Adjusts the prices of `links`. That of `full` may be negative, so as to fill it. */
  balance(links: readonly number[], full: number = -1): this {
    for (let round = 0; round < ROUNDS; round++)
      for (const link of links) this.adjust(link, link === full ? -MOST_PRICE : 0);
    return this;
  }

  /** A class's load, thinned by every link but one. */
  loadAt(link: number, route: number): number {
    const { load, links, units } = this.network.routes[route];
    return (
      load *
      Math.exp(
        -links.reduce(
          (cost, other, hop) => cost + (other === link ? 0 : this.prices[other] * units[hop]),
          0,
        ),
      )
    );
  }

  /** One step of Newton's method, on the logarithm of the link's mean occupancy. */
  private adjust(link: number, least: number): void {
    let [mean, slope] = [0, 0];
    for (const { route, units } of this.uses[link]) {
      const used =
        units * this.network.routes[route].load * Math.exp(Math.min(300, -this.costs[route]));
      mean += used;
      slope += units * used;
    }
    if (mean === 0) return;
    const wanted =
      this.prices[link] + (Math.log(mean / this.network.capacities[link]) * mean) / slope;
    const change = Math.max(least, Math.min(MOST_PRICE, wanted)) - this.prices[link];
    this.prices[link] += change;
    for (const { route, units } of this.uses[link]) this.costs[route] += change * units;
  }
}
