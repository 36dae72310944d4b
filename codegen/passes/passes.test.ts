// hil-tests/differential.test.ts runs the same cases, and compares their results with Node's.
import { expect, it } from 'vitest';
import { pack } from '../storage.ts';
import { statementsIn } from '../syntax.ts';
import { LOOPS, QUADS, TABLES } from '../testing/pass-cases.ts';
import { smallKernel } from '../testing/small-kernel.ts';
import { compactTables } from './compact.ts';
import { findQuads } from './quads.ts';

it.each(LOOPS)('prepays a loop with $name: $applies', ({ source, changes, applies }) => {
  const statements = smallKernel(source, changes).routines.flatMap(({ body }) =>
    statementsIn(body),
  );
  expect(statements.some(({ isPrepaid }) => isPrepaid)).toBe(applies);
});

it.each(QUADS)('pairs the products with $name: $applies', ({ source, changes, applies }) => {
  expect(findQuads(smallKernel(source, changes)).size).toBe(Number(applies));
});

it.each(TABLES)('shrinks a table of $name: $applies', ({ source, changes, applies }) => {
  const kernel = smallKernel(source, changes);
  const bytes = ({ tables }) =>
    pack(tables.map((it) => ({ ...it, length: it.values.length }))).bytes;
  expect(bytes(compactTables(kernel)) < bytes(kernel) / 2).toBe(applies);
});
