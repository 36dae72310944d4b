/** `constant + Σ coefficient · vector[index]`. Each use says what the vector is. */
export interface Affine {
  readonly constant: number;
  readonly terms: readonly (readonly [index: number, coefficient: number])[];
}

export function constant(value: number): Affine {
  return { constant: value, terms: [] };
}

export function evaluate(form: Affine, vector: ArrayLike<number>): number {
  let sum = form.constant;
  for (const [index, coefficient] of form.terms) sum += coefficient * vector[index];
  return sum;
}
