/**
 * A primal-dual interior-point method (Mehrotra's predictor and corrector) that stops on the
 * central path, at a barrier of the caller's choice. There the solution is a smooth function of
 * the data, and a small barrier gives the analytic centre of the optimal face.
 */
import { NormalEquations, type Sparse } from './normal-equations.ts';
import { largest } from './vectors.ts';

/** Minimize `cost · z + ½ Σ curvature · z²` subject to `E z = target` and `0 ≤ z ≤ upper`. */
export interface Program {
  /** The columns of E, one per element of z. */
  readonly columns: readonly Sparse[];
  readonly target: Float64Array;
  readonly cost: Float64Array;
  readonly curvature: Float64Array;
  /** Infinity where there is no limit. */
  readonly upper: Float64Array;
}

/**
 * The gradient of a loss in a program's data. In E's entry (j, k) it is
 * `-cost[k] · duals[j] - target[j] · primal[k]`.
 */
export type ProgramGradient = Omit<Program, 'columns'>;

export interface Solution {
  /** z. */
  readonly primal: Float64Array;
  /** One per equation. */
  readonly duals: Float64Array;
  /** Implicit differentiation of the optimality conditions, given a loss's gradient in both. */
  backward(inPrimal: Float64Array, inDuals: Float64Array): ProgramGradient;
}

/** Well-scaled programs take 10 to 30. What the last iterate gives is repaired before use. */
const MAX_ITERATIONS = 80;
/** A step stops this share of the way to the nearest bound. */
const STEP_SHARE = 0.995;
/** Each complementary product ends within this share of the barrier. */
const CENTRALITY = 1e-6;
/** Within this factor of the barrier, plain Newton steps take over from the predictor's. */
const NEAR_BARRIER = 3;

/** An iterate, or a direction from one. */
interface Point {
  readonly primal: Float64Array;
  readonly duals: Float64Array;
  /** The multipliers of `z ≥ 0` and of `z ≤ upper`. */
  readonly below: Float64Array;
  readonly above: Float64Array;
}

class Solver {
  readonly point: Point;
  private readonly move: Point;
  private readonly program: Program;
  private readonly equations: NormalEquations;
  /** The elements of z that have an upper limit. */
  private readonly capped: number[] = [];
  /** The inverse of the barrier's Hessian, which is diagonal. */
  private readonly weights: Float64Array;
  /** The objective's gradient, less `Eᵀ · duals`. */
  private readonly reduced: Float64Array;
  private readonly scratch: Float64Array;

  constructor(program: Program) {
    const { columns, target, cost, upper } = program;
    const zeros = (): Float64Array => new Float64Array(columns.length);
    const origin = (): Point => {
      const duals = new Float64Array(target.length);
      return { primal: zeros(), duals, below: zeros(), above: zeros() };
    };
    this.program = program;
    this.equations = new NormalEquations(columns, target.length);
    [this.point, this.move] = [origin(), origin()];
    [this.weights, this.reduced, this.scratch] = [zeros(), zeros(), zeros()];
    this.point.primal.fill(Math.max(1, largest(target)));
    this.point.below.fill(Math.max(1, largest(cost)));
    upper.forEach((limit, k) => {
      if (limit === Infinity) return;
      this.capped.push(k);
      this.point.primal[k] = Math.min(this.point.primal[k], limit / 2);
      this.point.above[k] = (this.point.below[k] * this.point.primal[k]) / limit;
    });
  }

  run(barrier: number): void {
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      this.linearize();
      const gap = this.meanProduct(0);
      if (gap > NEAR_BARRIER * barrier) {
        this.aim(0, 0);
        const predicted = Math.min(1, this.longestStep());
        const goal = gap * (this.meanProduct(predicted) / gap) ** 3;
        this.aim(Math.max(goal, barrier), predicted);
      } else this.aim(barrier, 0);
      const length = Math.min(1, STEP_SHARE * this.longestStep());
      if (!Number.isFinite(this.meanProduct(length))) return;
      this.advance(length);
      if (length === 1 && this.isCentred(barrier)) return;
    }
  }

  backward(inPrimal: Float64Array, inDuals: Float64Array): ProgramGradient {
    const { equations, weights, scratch, point, program } = this;
    this.linearize();
    const target = inDuals.slice();
    for (let k = 0; k < weights.length; k++) scratch[k] = weights[k] * inPrimal[k];
    equations.addProduct(scratch, target);
    equations.solve(target);
    equations.multiplyTransposed(target, scratch);
    const cost = weights.map((weight, k) => weight * (scratch[k] - inPrimal[k]));
    return {
      target,
      cost,
      curvature: cost.map((slope, k) => slope * point.primal[k]),
      upper: cost.map(
        (slope, k) => (-slope * point.above[k]) / (program.upper[k] - point.primal[k]),
      ),
    };
  }

  private linearize(): void {
    const { weights, reduced } = this;
    const { cost, curvature, upper } = this.program;
    const { primal, duals, below, above } = this.point;
    this.equations.multiplyTransposed(duals, reduced);
    for (let k = 0; k < primal.length; k++) {
      reduced[k] = cost[k] + curvature[k] * primal[k] - reduced[k];
      weights[k] = 1 / (curvature[k] + below[k] / primal[k] + above[k] / (upper[k] - primal[k]));
    }
    this.equations.factorize(weights);
  }

  /** Newton's direction to products of `goal`, less `correction` of the last one's second order. */
  private aim(goal: number, correction: number): void {
    const { equations, weights, reduced, scratch, move, capped } = this;
    const { primal, below, above } = this.point;
    const { target, upper } = this.program;
    for (const k of capped) {
      move.above[k] = (goal + correction * move.primal[k] * move.above[k]) / (upper[k] - primal[k]);
    }
    for (let k = 0; k < primal.length; k++) {
      move.below[k] = (goal - correction * move.primal[k] * move.below[k]) / primal[k];
      move.primal[k] = weights[k] * (move.below[k] - move.above[k] - reduced[k]);
      scratch[k] = -primal[k] - move.primal[k];
    }
    move.duals.set(target);
    equations.addProduct(scratch, move.duals);
    equations.solve(move.duals);
    equations.multiplyTransposed(move.duals, scratch);
    for (let k = 0; k < primal.length; k++) {
      move.primal[k] += weights[k] * scratch[k];
      move.below[k] -= below[k] * (1 + move.primal[k] / primal[k]);
    }
    for (const k of capped)
      move.above[k] -= above[k] * (1 - move.primal[k] / (upper[k] - primal[k]));
  }

  private longestStep(): number {
    const { move } = this;
    const { primal, below, above } = this.point;
    let rate = 0;
    for (let k = 0; k < primal.length; k++) {
      rate = Math.max(rate, -move.primal[k] / primal[k], -move.below[k] / below[k]);
    }
    for (const k of this.capped) {
      const room = this.program.upper[k] - primal[k];
      rate = Math.max(rate, move.primal[k] / room, -move.above[k] / above[k]);
    }
    return 1 / rate;
  }

  /** The mean complementary product after a step of that length. */
  private meanProduct(length: number): number {
    const { move, capped } = this;
    const { primal, below, above } = this.point;
    let sum = 0;
    for (let k = 0; k < primal.length; k++) {
      sum += (primal[k] + length * move.primal[k]) * (below[k] + length * move.below[k]);
    }
    for (const k of capped) {
      const room = this.program.upper[k] - primal[k] - length * move.primal[k];
      sum += room * (above[k] + length * move.above[k]);
    }
    return sum / (primal.length + capped.length);
  }

  private advance(length: number): void {
    for (const part of ['primal', 'duals', 'below', 'above'] as const) {
      const [values, change] = [this.point[part], this.move[part]];
      for (let k = 0; k < values.length; k++) values[k] += length * change[k];
    }
  }

  private isCentred(barrier: number): boolean {
    const { primal, below, above } = this.point;
    const isNear = (product: number): boolean => Math.abs(product / barrier - 1) < CENTRALITY;
    return (
      primal.every((value, k) => isNear(value * below[k])) &&
      this.capped.every((k) => isNear((this.program.upper[k] - primal[k]) * above[k]))
    );
  }
}

export function solveProgram(program: Program, barrier: number): Solution {
  const solver = new Solver(program);
  solver.run(barrier);
  const { primal, duals } = solver.point;
  return { primal, duals, backward: (inPrimal, inDuals) => solver.backward(inPrimal, inDuals) };
}
