/**
 * Charges a loop for all its turns before it starts, where nothing can tell the difference: the loop
 * cannot leave early, its limit stays put, and nothing in it looks at the work spent.
 */
import { blockEffects, type Known, routineEffects } from '../subset/effects.ts';
import {
  type Block,
  type Expression,
  isConstant,
  isPure,
  mayLeave,
  type Operator,
  partsOf,
  type Routine,
  type Statement,
  statementsIn,
} from '../syntax.ts';
import { mapStatements } from './rewrite.ts';

type Loop = Extract<Statement, { kind: 'for' }>;

/** The locals that differ from one turn to the next. */
function localsChangedBy({ counter, body }: Loop): string[] {
  const inner = statementsIn(body).flatMap((each) => {
    if (each.kind === 'assign' && each.target.kind === 'local') return [each.target.name];
    if (each.kind === 'for') return [each.counter];
    return each.kind === 'declare' ? [each.name] : [];
  });
  return [counter, ...inner];
}

function hasKnownTurns(loop: Loop, known: Known): boolean {
  const { reads, writes } = blockEffects([loop], known);
  const locals = localsChangedBy(loop);
  const staysPut = (part: Expression): boolean => {
    if (part.kind === 'local') return !locals.includes(part.name);
    return part.kind === 'ram' || part.kind === 'state' ? !writes.includes(part.name) : true;
  };
  return (
    !mayLeave(loop.body) &&
    !reads.includes('work') &&
    [loop.from, loop.below].every(isPure) &&
    partsOf(loop.below).every(staysPut)
  );
}

function binary(left: Expression, operator: Operator, right: Expression): Expression {
  return { kind: 'binary', type: operator === '<' ? 'boolean' : 'Int', operator, left, right };
}

function prepay(loop: Loop): Block {
  const first = loop.body.findIndex((each) => each.kind !== 'declare');
  const spend = loop.body[first];
  if (spend?.kind !== 'spend') return [loop];
  const { from, below, position } = loop;
  const place = { comments: [], position, lastLine: position.line };
  const turns = from.kind === 'literal' && from.value === 0 ? below : binary(below, '-', from);
  const charge: Statement = {
    ...place,
    kind: 'assign',
    target: { kind: 'state', type: 'Int', name: 'work' },
    operator: '+=',
    value: binary(spend.value, '*', turns),
  };
  const condition = binary(from, '<', below);
  const paid = { ...loop, body: loop.body.with(first, { ...spend, isPrepaid: true }) };
  // Folding has dropped the constant loops that never turn.
  if (isConstant(condition)) return [charge, paid];
  return [{ ...place, kind: 'if', condition, whenTrue: [charge, paid], whenFalse: [] }];
}

export function prepayLoops(routines: readonly Routine[]): Routine[] {
  const known = routineEffects(routines);
  // The loops are judged as written: a prepaid loop inside another would seem to read the work.
  const chosen = new Set(
    routines
      .flatMap(({ body }) => statementsIn(body))
      .flatMap((each) =>
        each.kind === 'for' && hasKnownTurns(each, known) ? [each.position] : [],
      ),
  );
  return routines.map((routine) => ({
    ...routine,
    body: mapStatements(routine.body, (each) =>
      each.kind === 'for' && chosen.has(each.position) ? prepay(each) : [each],
    ),
  }));
}
