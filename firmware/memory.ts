/**
 * Everything that the kernel reads and writes, in four groups. In Node, `model/kernel.ts` fills
 * them in for one controller at a time; the code generator prints them as constants and one struct.
 *
 * A "variable" is a column, or after the columns a row's activity, or after those a cut's.
 */
import type { Float, Int } from './intrinsics.ts';

/** Whole numbers fixed at build time. */
export const size = { parameters: 0, columns: 0, values: 0, actions: 0, budget: 0 };

/** Read-only arrays, in flash. An array of `Int` is stored in the narrowest type that holds it. */
export const table = {
  parameterLower: new Float32Array(0),
  formStart: new Int32Array(0),
};

/** The workspace's arrays. It starts as zeros, or as whatever the step before left. */
export const ram = {
  parameters: new Float32Array(0),
  values: new Float32Array(0),
  action: new Float32Array(0),
  place: new Int16Array(0),
};

/** The workspace's scalars. */
export const state = {
  status: 0 as Int,
  objective: 0 as Float,
  bound: 0 as Float,
  cutBound: 0 as Float,
  pivots: 0 as Int,
  work: 0 as Int,
};
