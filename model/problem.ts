/**
 * A model after presolve: what the board solves. It minimizes, every column has finite bounds that
 * hold for every legal θ, and rows, continuous columns and the cost are scaled to about 1. θ is
 * not scaled. Like a model, it survives JSON.
 */
import type { Affine } from './affine.ts';
import type { Objective, Row } from './model.ts';

export interface Column {
  readonly lower: number;
  readonly upper: number;
  /** Integer columns are never scaled or shifted, and their bounds are whole. */
  readonly integer: boolean;
  /**
   * Set where feasible plans lie beyond the bound, though an optimal one always lies within it
   * (or costs more than `costCeiling`). Cuts do not lean on such a bound.
   */
  readonly lowerAssumed: boolean;
  readonly upperAssumed: boolean;
  /** The column is the model's `x[variable] / scale`. */
  readonly variable: number;
  readonly scale: number;
}

export interface ProblemRow extends Row {
  /**
   * In this row's units, a size that the scale of the model's row or bound behind it is never
   * below, whatever θ. A plan may break the row by a small share of it.
   */
  readonly size: number;
}

export interface Problem {
  readonly columns: readonly Column[];
  readonly rows: readonly ProblemRow[];
  readonly objective: Objective;
  /** The model's objective is this one times `objectiveScale`, negative for a maximization. */
  readonly objectiveScale: number;
  /** One coefficient per column, the largest of size 1; all zero where there is no rule. */
  readonly tieBreak: readonly number[];
  /**
   * Where some assumed bounds hold only for plans that cost at most this (in this objective's
   * units), no bound above it can be proven, nor infeasibility.
   */
  readonly costCeiling: number | null;
  /** Each element of the model's x, over θ followed by the columns. */
  readonly restore: readonly Affine[];
}

/** Whether a row holds a continuous column. The kernel is fastest with those rows first. */
export function isMixed({ entries }: Row, columns: readonly Column[]): boolean {
  return entries.some(([column]) => !columns[column].integer);
}
