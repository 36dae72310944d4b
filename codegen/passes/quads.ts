/**
 * Finds the loops that a Cortex-M4 can do two products at a time, with `a` a table of signed bytes,
 * `b` an `Int16Array`, `i` a multiple of four, and `j` four times a counter that starts at 0:
 *
 *     total += a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2] + a[i + 3] * b[j + 3];
 */
import type { Kernel } from '../specialize.ts';
import type { Table } from '../storage.ts';
import {
  type Element,
  type Expression,
  expressionsIn,
  isPure,
  literal,
  type Routine,
  type Statement,
  statementsIn,
  termsOf,
} from '../syntax.ts';

const QUAD = 4;
const ORDER = [0, 2, 1, 3];

export interface Quad {
  readonly loop: Statement;
  /** The first element of each. */
  readonly bytes: Element;
  readonly halves: Element;
}

const isSame = (first: Expression, second: Expression): boolean =>
  JSON.stringify(first) === JSON.stringify(second);

function isNext(element: Expression, first: Element, distance: number): boolean {
  if (distance === 0) return true;
  if (element.kind !== first.kind || element.name !== first.name) return false;
  const terms = termsOf(element.index);
  const last = terms.pop();
  const start = termsOf(first.index);
  return (
    last?.kind === 'literal' &&
    last.value === distance &&
    terms.length === start.length &&
    terms.every((term, k) => isSame(term, start[k]))
  );
}

function match(statement: Statement, loop: Statement): Quad | undefined {
  if (statement.kind !== 'assign' || statement.operator !== '+=') return undefined;
  const { target, value: sum } = statement;
  if (target.kind !== 'local') return undefined;
  const terms = termsOf(sum);
  const pairs = terms.flatMap((term) =>
    term.kind === 'binary' && term.operator === '*' ? [[term.left, term.right]] : [],
  );
  if (terms.length !== QUAD || pairs.length !== QUAD || !isPure(sum)) return undefined;
  const [bytes, halves] = pairs[0];
  if (bytes.kind !== 'table' || halves.kind !== 'ram') return undefined;
  const isRun = pairs.every(([a, b], k) => isNext(a, bytes, k) && isNext(b, halves, k));
  return isRun ? { loop, bytes, halves } : undefined;
}

/** Whether a value is always a multiple of four. A local is if all that it is ever given are. */
function isAligned(
  value: Expression,
  routine: Routine,
  tables: readonly Table[],
  assumed: readonly string[] = [],
): boolean {
  const holds = (part: Expression, names = assumed): boolean =>
    isAligned(part, routine, tables, names);
  if (value.kind === 'literal') return value.value % QUAD === 0;
  if (value.kind === 'table') {
    const table = tables.find(({ name }) => name === value.name);
    return table?.values.every((each) => each % QUAD === 0) ?? false;
  }
  if (value.kind === 'binary') {
    const sides = [value.left, value.right].map((side) => holds(side));
    if (value.operator === '*') return sides.includes(true);
    return ['+', '-'].includes(value.operator) && !sides.includes(false);
  }
  if (value.kind !== 'local' || routine.parameters.some(({ name }) => name === value.name)) {
    return false;
  }
  return (
    assumed.includes(value.name) ||
    statementsIn(routine.body).every((each) => {
      if (each.kind === 'for') return each.counter !== value.name;
      const isGiven =
        (each.kind === 'declare' && each.name === value.name) ||
        (each.kind === 'assign' && isSame(each.target, value));
      return !isGiven || holds(each.value, [...assumed, value.name]);
    })
  );
}

/** Whether every turn comes to the sum, reads the next four halves, and changes only locals. */
function isSteady({ loop, halves: { index } }: Quad): boolean {
  if (loop.kind !== 'for' || !isSame(loop.from, literal('Int', 0))) return false;
  const named = loop.body.find(
    (each) =>
      each.kind === 'declare' && !each.mutable && 'name' in index && each.name === index.name,
  );
  const start = index.kind === 'local' && named?.kind === 'declare' ? named.value : index;
  return (
    start.kind === 'binary' &&
    start.operator === '*' &&
    isSame(start.left, literal('Int', QUAD)) &&
    start.right.kind === 'local' &&
    start.right.name === loop.counter &&
    expressionsIn([loop]).every(isPure) &&
    loop.body.every((each) =>
      each.kind === 'assign'
        ? each.target.kind === 'local'
        : ['declare', 'spend'].includes(each.kind),
    )
  );
}

/** The sums whose table is read nowhere else, so that it may be stored in another order. */
export function findQuads({ routines, tables, workspace }: Kernel): Map<Statement, Quad> {
  const fits = (quad: Quad, routine: Routine): boolean =>
    tables.some(({ name, storage }) => name === quad.bytes.name && storage === 'Int8') &&
    workspace.fields.some(
      ({ name, storage }) => name === quad.halves.name && storage === 'Int16',
    ) &&
    isAligned(quad.bytes.index, routine, tables) &&
    isSteady(quad);
  const found = routines.flatMap((routine) =>
    statementsIn(routine.body).flatMap((loop) =>
      (loop.kind === 'for' ? loop.body : [])
        .flatMap((sum) => {
          const quad = match(sum, loop);
          return quad && fits(quad, routine) ? [[sum, quad] as const] : [];
        })
        .slice(0, 1),
    ),
  );
  const reads = routines.flatMap(({ body }) => expressionsIn(body));
  return new Map(
    found.filter(([, { bytes }]) => {
      const all = reads.filter((part) => part.kind === 'table' && part.name === bytes.name);
      return all.length === QUAD * found.filter(([, it]) => it.bytes.name === bytes.name).length;
    }),
  );
}

/** `sxtb16` takes every other byte of a word, so the middle two of each four change places. */
export function interleave(values: readonly number[]): number[] {
  return values.map((value, k) => values[k - (k % QUAD) + ORDER[k % QUAD]] ?? value);
}
