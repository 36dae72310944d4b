/**
 * The paper's layers as TensorFlow.js operations, for problems of its form (1): minimize `c · x`
 * subject to `A x ≤ b` and `x ≥ 0`, with upper bounds among the rows.
 */
export { loadTensorFlow } from '../backend.ts';
export { explicitCut, type ExplicitCut, type ExplicitCutOptions } from './explicit-cut.ts';
export { implicitCut, type ImplicitCutOptions } from './implicit-cut.ts';
export { relaxation, type RelaxationOptions } from './relaxation.ts';
export { addCuts, type Constraints, type TensorCut } from './tensors.ts';
