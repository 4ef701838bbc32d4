export { InfeasibleError, InputError } from './errors.js';

// Data and return models
export { readData, type DataSource, type ReadOptions } from './input/read-data.js';
export { readHoldings, type Holdings, type HoldingsContext } from './input/read-holdings.js';
export type { ReturnTable } from './input/table.js';
export { fitModel, type FitDiagnostics, type FitOptions, type FitResult } from './returns/fit.js';
export { parseModel, serializeModel } from './returns/model-file.js';
export type { BootstrapModel, FactorModel, ReturnModel } from './returns/model.js';

// Portfolios
export { allocate, type AllocateOptions } from './allocation/allocate.js';
export { evaluate, type EvaluateOptions, type SavedPlan } from './allocation/evaluate-saved.js';
export { parsePlan } from './allocation/plan-file.js';
export { listTrades, type Order, type TradeList, type TradeListOptions } from './allocation/trade-list.js';
export { backtest, backtestGrid, type BacktestOptions, type BacktestRunOptions } from './backtest/backtest.js';
export type { Backtest } from './backtest/result.js';
export type { Allocation } from './allocation/result.js';
export type { Evaluation } from './evaluation/evaluate.js';
export type { Plan } from './portfolio/plan.js';
export type { GroupLimit, PerAsset, PortfolioSettings, Rate, Start } from './portfolio/settings.js';

// The engine
export { cones, type Cone } from './dsa/cones.js';
export { paperIterations, type StageBounds } from './dsa/iteration-counts.js';
export type { LatticeNode, LatticeOutcome, LatticeProblem, Transition } from './dsa/lattice/problem.js';
export { solveLattice, type LatticeOptions, type LatticeResult } from './dsa/lattice/solve.js';
export { sparse, type Matrix, type Operator } from './dsa/operators.js';
export type { Progress, Status } from './dsa/outer-loop.js';
export type { ConicStage, PaperConstants, Problem, SimpleFunction, Stage, StageData } from './dsa/problem.js';
export { sets, type ConvexSet } from './dsa/sets.js';
export { solveDsa, type DsaOptions, type DsaResult } from './dsa/solve.js';
export type { Draw, ExactStage, Sampler, Stepper } from './dsa/stage.js';
export { solveSof, type SofOptions, type SofResult } from './sof/solve.js';
