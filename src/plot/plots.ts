export { progressLine } from '../simulation/progress-line.js';
export { plotConvergence } from './convergence.js';
export type { ConvergencePlotOptions } from './convergence.js';
export { plotCumulant } from './cumulant.js';
export type { CumulantPlotOptions } from './cumulant.js';
export { plotDistribution } from './distribution.js';
export type { DistributionPlotOptions } from './distribution.js';
export type { PlotOptions } from './figure.js';
export { plotVisits } from './visits.js';
