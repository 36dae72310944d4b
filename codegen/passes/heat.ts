/** A guess at how busy each array is, from the loops and conditions around its uses. */
import { type Sizes, valueOf } from '../fold.ts';
import {
  type Block,
  type Element,
  type Expression,
  expressionsOf,
  operandsOf,
  partsOf,
  type Routine,
  type Statement,
} from '../syntax.ts';

/** The turns of a loop. A `@bound` is far above the usual count, so no more than this is believed. */
const USUAL_TURNS = 8;
const USUAL_CHANCE = 0.5;

interface Heat {
  readonly runs: number;
  /** That of the innermost loop around the statement. */
  readonly counter?: string;
}

function estimateHeat(routines: readonly Routine[], sizes: Sizes): Map<Statement, Heat> {
  const heat = new Map<Statement, Heat>();
  const calls = new Map([['step', 1]]);

  function visit(block: Block, { runs, counter }: Heat): void {
    for (const statement of block) {
      heat.set(statement, { runs, counter });
      for (const part of expressionsOf(statement).flatMap(partsOf)) {
        if (part.kind === 'call') calls.set(part.name, (calls.get(part.name) ?? 0) + runs);
      }
      if (statement.kind === 'if') {
        const { whenTrue, whenFalse } = statement;
        visit([...whenTrue, ...whenFalse], { runs: USUAL_CHANCE * runs, counter });
      } else if (statement.kind === 'for') {
        const turns = Math.min(USUAL_TURNS, valueOf(statement.bound, sizes));
        visit(statement.body, { runs: turns * runs, counter: statement.counter });
      } else if (statement.kind === 'while') {
        visit(statement.body, { runs: USUAL_TURNS * runs });
      } else if (statement.kind === 'block') {
        visit(statement.body, { runs, counter });
      }
    }
  }

  for (const { name, body } of routines.toReversed()) visit(body, { runs: calls.get(name) ?? 0 });
  return heat;
}

/** Whether an index steps along with the counter, so that a compiler can keep a pointer for it. */
function follows(index: Expression, counter: string | undefined): boolean {
  if (index.kind === 'local') return index.name === counter;
  return index.kind === 'binary' && operandsOf(index).some((each) => follows(each, counter));
}

/** How often an array is read or written, by its name. */
export interface Use {
  readonly all: (name: string) => number;
  /** Only where the address must be worked out from the index. */
  readonly scattered: (name: string) => number;
}

export function estimateUse(
  routines: readonly Routine[],
  sizes: Sizes,
  group: Element['kind'],
): Use {
  const uses = [...estimateHeat(routines, sizes)].flatMap(([statement, { runs, counter }]) =>
    expressionsOf(statement)
      .flatMap(partsOf)
      .flatMap((part) =>
        part.kind === group
          ? [{ name: part.name, runs, isScattered: !follows(part.index, counter) }]
          : [],
      ),
  );
  const total = (some: typeof uses, name: string): number =>
    some.reduce((sum, use) => sum + (use.name === name ? use.runs : 0), 0);
  const scattered = uses.filter(({ isScattered }) => isScattered);
  return { all: (name) => total(uses, name), scattered: (name) => total(scattered, name) };
}
