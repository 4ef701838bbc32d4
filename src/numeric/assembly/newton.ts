// AssemblyScript: the steps of ../dual-newton.ts, which states the method.
import * as at from './layout';
import { curvature, minimise, Program } from './program';
import { List, Vector } from './vector';

// Guards against cycling, for Newton's steps and for the trials of one search.
const MOST_STEPS = 200;
const MOST_TRIALS = 60;
/** Rounding can leave an error up to this; a short step at a larger one has only met a bound. */
const SMALL_ERROR = 1e-6;
const ROUNDING = 4 * f64.EPSILON;
// Where the dual is nearly polyhedral, loose steps zigzag across a ridge. A tight search stops on the ridge, whose
// variable then enters the next Hessian.
const LOOSE_STEPS = 2;
/** The share of its first slope that a search may leave. */
const LOOSE_SLOPE_LEFT = 0.7;
const TIGHT_SLOPE_LEFT = 0.01;
/** A step that leaves this share of its slope was too short for a flat dual, so the stride grows. */
const SHORT_SLOPE_LEFT = 0.5;
const STRIDE_GROWTH = 3.0;
/** Duplicate rows cancel a pivot to rounding, and a row that moves no variable has none. */
const LEAST_PIVOT_SHARE = 1e-13;
const LEAST_PIVOT = 1e-200;
/** A trial rose if it overshot by less than this share of the first slope, or passed Armijo's test. */
const OVERSHOOT = 1e-3;
const ARMIJO = 1e-4;
/** The guess at the top is trusted while it cuts the bracket, or the slope, to this share. */
const TRUSTED_WIDTH = 0.5;
const TRUSTED_SLOPE = 0.3;
const BRACKET_MARGIN = 0.1; // Other guesses stay this far inside the bracket, so that it shrinks.

// The solve in hand. Each instance of the module has its own.
let program = changetype<Program>(0);
let y = changetype<Vector>(0);
let softness = changetype<Vector>(0);
let least = changetype<Vector>(0);
let most = changetype<Vector>(0);
let slope = changetype<Vector>(0);
let origin = changetype<Vector>(0);
let direction = changetype<Vector>(0);
/** The first `count` of these rows may move. */
let working = changetype<List<i32>>(0);
let count = 0;
let value = 0.0;

export function solveDual(solved: Program, tolerance: f64, stride: f64): f64 {
  program = solved;
  y = program.duals.row(at.MULTIPLIER);
  softness = program.duals.row(at.SOFTNESS);
  least = program.duals.row(at.LEAST);
  most = program.duals.row(at.MOST);
  slope = program.duals.row(at.SLOPE);
  origin = program.duals.row(at.ORIGIN);
  direction = program.duals.row(at.DIRECTION);
  working = changetype<List<i32>>(program.duals.row(at.WORKING));
  for (let j = 0; j < program.rowCount; j++) y[j] = min(max(y[j], least[j]), most[j]);
  if (!program.hasReadAnchors) program.readAnchors();
  program.hasReadAnchors = false;
  evaluate();
  let error = chooseWorkingRows();
  let metBound = false;
  for (let step = 0; step < MOST_STEPS && error > tolerance; step++) {
    if (metBound && step >= LOOSE_STEPS) holdRowsAtBounds(tolerance);
    do findDirection(stride);
    while (dropBlockedRows());
    const rise = directionalSlope();
    if (!(rise > 0) || !searchLine(rise, step >= LOOSE_STEPS)) return chooseWorkingRows();
    if (directionalSlope() > SHORT_SLOPE_LEFT * rise) stride *= STRIDE_GROWTH;
    metBound = hasMetBound();
    const stuck = isStuck();
    error = chooseWorkingRows();
    if (stuck && error < SMALL_ERROR) break;
  }
  return error;
}

function evaluate(): void {
  const values = program.duals.row(at.VALUE);
  const rest = program.duals.row(at.REST);
  value = minimise(program);
  for (let j = 0; j < program.rowCount; j++) {
    const give = softness[j] * (y[j] - rest[j]);
    slope[j] = values[j] - give;
    value -= 0.5 * give * (y[j] - rest[j]);
  }
}

/** Whether a bound stops this row from moving that way. */
function isBlocked(j: i32, way: f64): bool {
  return (y[j] <= least[j] && way < 0) || (y[j] >= most[j] && way > 0);
}

function isAtBound(j: i32): bool {
  return y[j] <= least[j] || y[j] >= most[j];
}

/** Keeps the rows that no bound holds back, and returns their largest slope. */
function chooseWorkingRows(): f64 {
  let error = 0.0;
  count = 0;
  for (let j = 0; j < program.rowCount; j++) {
    if (slope[j] == 0 ? isAtBound(j) : isBlocked(j, slope[j])) continue;
    working[count++] = j;
    error = max(error, abs(slope[j]));
  }
  return error;
}

/** Newton's equations by LDLᵀ. A hard row's pivot is raised where its step would be longer than `stride`. */
function findDirection(stride: f64): void {
  curvature(program, working, count);
  const H = program.hessian;
  const size = count;
  for (let a = 0; a < size; a++) {
    const row = a * size;
    let pivot = H[row + a] + softness[working[a]];
    const leastPivot = LEAST_PIVOT_SHARE * pivot + LEAST_PIVOT;
    let right = slope[working[a]];
    // Row a of L·D is parked in column a of the upper triangle.
    for (let b = 0; b < a; b++) {
      let entry = H[row + b];
      for (let c = 0; c < b; c++) entry -= H[c * size + a] * H[b * size + c];
      const ratio = entry / H[b * size + b];
      H[b * size + a] = entry;
      H[row + b] = ratio;
      pivot -= ratio * entry;
      right -= ratio * direction[b];
    }
    H[row + a] = max(max(pivot, leastPivot), softness[working[a]] == 0 ? abs(right) / stride : 0);
    direction[a] = right;
  }
  for (let a = size - 1; a >= 0; a--) {
    let step = direction[a] / H[a * size + a];
    for (let b = a + 1; b < size; b++) step -= H[b * size + a] * direction[b];
    direction[a] = step;
  }
}

function dropBlockedRows(): bool {
  const before = count;
  count = 0;
  for (let a = 0; a < before; a++) if (!isBlocked(working[a], direction[a])) working[count++] = working[a];
  return count < before;
}

function hasMetBound(): bool {
  for (let a = 0; a < count; a++) if (direction[a] != 0 && isAtBound(working[a])) return true;
  return false;
}

/** Freeing one row whenever another meets its bound can jam, so rows stay at bounds while the others have work. */
function holdRowsAtBounds(tolerance: f64): void {
  let hasWork = false;
  for (let a = 0; a < count; a++) hasWork = hasWork || (!isAtBound(working[a]) && abs(slope[working[a]]) > tolerance);
  if (!hasWork) return;
  const before = count;
  count = 0;
  for (let a = 0; a < before; a++) if (!isAtBound(working[a])) working[count++] = working[a];
}

/** True if the last step changed the multipliers by no more than rounding. */
function isStuck(): bool {
  for (let a = 0; a < count; a++) if (abs(y[working[a]] - origin[a]) > ROUNDING * abs(origin[a])) return false;
  return true;
}

function directionalSlope(): f64 {
  let rise = 0.0;
  for (let a = 0; a < count; a++) rise += slope[working[a]] * direction[a];
  return rise;
}

function boundAhead(a: i32): f64 {
  return direction[a] > 0 ? most[working[a]] : least[working[a]];
}

function moveTo(length: f64): void {
  for (let a = 0; a < count; a++) {
    const meetsBound = length > 0 && length >= abs((boundAhead(a) - origin[a]) / direction[a]);
    y[working[a]] = meetsBound ? boundAhead(a) : origin[a] + length * direction[a];
  }
  evaluate();
}

/** Takes Newton's step if it rises, else brackets the top along it. False if rounding allows no rise. */
function searchLine(rise: f64, tight: bool): bool {
  const start = value;
  let length = 1.0;
  for (let a = 0; a < count; a++) {
    origin[a] = y[working[a]];
    if (direction[a] != 0) length = min(length, abs((boundAhead(a) - origin[a]) / direction[a]));
  }
  let near = 0.0;
  let nearValue = start;
  let nearSlope = rise;
  let far = 0.0;
  let farValue = 0.0;
  let farSlope = 0.0;
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    moveTo(length);
    const along = directionalSlope();
    // The first test serves where the rise is lost in the rounding of the values.
    const rose = along > -OVERSHOOT * rise || value >= start + ARMIJO * length * rise;
    if (along >= 0 && trial == 0) return true;
    if (rose && (tight ? abs(along) < TIGHT_SLOPE_LEFT * rise : along < LOOSE_SLOPE_LEFT * rise)) return true;
    const width = far - near;
    const before = along >= 0 ? nearSlope : farSlope;
    if (along >= 0) {
      near = length;
      nearValue = value;
      nearSlope = along;
    } else {
      far = length;
      farValue = value;
      farSlope = along;
    }
    const trusted = trial == 0 || far - near < TRUSTED_WIDTH * width || along / before < TRUSTED_SLOPE;
    length = near + (far - near) * topShare(far - near, farValue - nearValue, nearSlope, farSlope, trusted);
    if (!(length > near && length < far)) break;
  }
  moveTo(near);
  return near > 0;
}

/**
 * Where a concave function tops out in a bracket, taking it to be one parabola joined to one line; or, where that
 * guess has just gained little, the crossing of the two tangents.
 */
function topShare(width: f64, change: f64, nearSlope: f64, farSlope: f64, trusted: bool): f64 {
  const secant = nearSlope / (nearSlope - farSlope);
  // Twice the share of the bracket that lies beyond the crossing of the two tangents.
  const bend = (2 * (nearSlope * width - change)) / ((nearSlope - farSlope) * width);
  if (!(bend > 0 && bend < 2)) return 0.5;
  if (!trusted) return min(1 - BRACKET_MARGIN, max(BRACKET_MARGIN, 1 - bend / 2));
  return bend < 1 ? 1 - bend + bend * secant : (2 - bend) * secant;
}
