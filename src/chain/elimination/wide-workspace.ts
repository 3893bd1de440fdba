import { WideArray, type Numbers } from '../../numeric/wide-array.js';
import type { Workspace } from './workspace.js';

/** Elimination in numbers that cannot underflow. It is the slow path for chains that need it. */
export class WideWorkspace extends WideArray implements Workspace {
  allocate(length: number): Numbers {
    return new WideArray(length);
  }

  addRate(at: number, rate: number): void {
    this.add(at, rate, 0);
  }

  scatter(row: number, columns: Int32Array, count: number, source: Numbers, from: number): void {
    const { values, exponents } = source as WideArray;
    for (let j = 0; j < count; j++)
      this.add(row + columns[j], values[from + j], exponents[from + j]);
  }

  eliminate(size: number, pivots: number): boolean {
    const { values, exponents } = this;
    for (let k = 0; k < pivots; k++) {
      const row = k * size;
      const diagonal = row + k;
      values[diagonal] = 0;
      for (let j = k + 1; j < size; j++) this.add(diagonal, values[row + j], exponents[row + j]);
      if (values[diagonal] === 0) return false;
      for (let j = k + 1; j < size; j++)
        this.divide(row + j, values[diagonal], exponents[diagonal]);
      for (let below = row + size; below < size * size; below += size) {
        const rate = values[below + k];
        const exponent = exponents[below + k];
        if (rate > 0)
          for (let j = k + 1; j < size; j++) this.addMultiple(below + j, row + j, rate, exponent);
      }
    }
    return true;
  }
}
