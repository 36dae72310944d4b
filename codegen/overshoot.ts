/**
 * The most that a step can spend after `affords()` last said yes. At that moment it had spent less
 * than its budget, so no step spends more than the two together.
 */
import { type Sizes, valueOf } from './fold.ts';
import type { Kernel } from './specialize.ts';
import {
  type Block,
  type Expression,
  expressionsOf,
  operandsOf,
  type Statement,
} from './syntax.ts';

/**
 * What a stretch of code does to x, the work spent since the last yes: it leaves at most
 * `max(x + added, fresh)`. `added` covers the paths with no yes on them, and `fresh` the others.
 */
interface Effect {
  readonly added: number;
  readonly fresh: number;
}

const NO_PATH: Effect = { added: -Infinity, fresh: -Infinity };
const NOTHING: Effect = { added: 0, fresh: -Infinity };
const AFFORDED: Effect = { added: -Infinity, fresh: 0 };

function either(...effects: Effect[]): Effect {
  return {
    added: Math.max(...effects.map(({ added }) => added)),
    fresh: Math.max(...effects.map(({ fresh }) => fresh)),
  };
}

function then(first: Effect, second: Effect): Effect {
  if (Math.max(first.added, first.fresh) === -Infinity) return NO_PATH;
  return {
    added: first.added + second.added,
    fresh: Math.max(first.fresh + second.added, second.fresh),
  };
}

function upTo(times: number, { added, fresh }: Effect): Effect {
  if (times <= 0) return NOTHING;
  const each = Math.max(added, 0);
  return { added: times * each, fresh: fresh + (times - 1) * each };
}

/** By the value given. A number counts as both. */
type Outcomes = Readonly<Record<'yes' | 'no', Effect>>;

/** By how the statement ends: `yes` and `no` are returns. */
const ENDINGS = ['next', 'break', 'continue', 'yes', 'no'] as const;
type Endings = Readonly<Record<(typeof ENDINGS)[number], Effect>>;

function endings(effectOf: (ending: keyof Endings) => Effect | undefined): Endings {
  return Object.fromEntries(ENDINGS.map((name) => [name, effectOf(name) ?? NO_PATH])) as Endings;
}

const only = (some: Partial<Endings>): Endings => endings((name) => some[name]);
const any = ({ yes, no }: Outcomes): Effect => either(yes, no);

interface Context {
  readonly sizes: Sizes;
  readonly routines: ReadonlyMap<string, Outcomes>;
}

function ofAll(expressions: readonly Expression[], context: Context): Effect {
  return expressions.map((each) => any(ofExpression(each, context))).reduce(then, NOTHING);
}

function ofChoice(condition: Outcomes, whenTrue: Outcomes, whenFalse: Outcomes): Outcomes {
  const of = (name: keyof Outcomes): Effect =>
    either(then(condition.yes, whenTrue[name]), then(condition.no, whenFalse[name]));
  return { yes: of('yes'), no: of('no') };
}

const TRUE: Outcomes = { yes: NOTHING, no: NO_PATH };
const FALSE: Outcomes = { yes: NO_PATH, no: NOTHING };

function ofExpression(expression: Expression, context: Context): Outcomes {
  const of = (part: Expression): Outcomes => ofExpression(part, context);
  if (expression.kind === 'affords') return { yes: AFFORDED, no: NOTHING };
  if (expression.kind === 'literal' && expression.type === 'boolean') {
    return expression.value ? TRUE : FALSE;
  }
  if (expression.kind === 'not') return ofChoice(of(expression.operand), FALSE, TRUE);
  if (expression.kind === 'choice') {
    return ofChoice(of(expression.condition), of(expression.whenTrue), of(expression.whenFalse));
  }
  if (expression.kind === 'binary' && expression.operator === '&&') {
    return ofChoice(of(expression.left), of(expression.right), FALSE);
  }
  if (expression.kind === 'binary' && expression.operator === '||') {
    return ofChoice(of(expression.left), TRUE, of(expression.right));
  }
  const before = ofAll(operandsOf(expression), context);
  const callee = expression.kind === 'call' && context.routines.get(expression.name);
  if (!callee) return { yes: before, no: before };
  return { yes: then(before, callee.yes), no: then(before, callee.no) };
}

/** A loop that makes `test` before each of at most `turns` turns, and once more at the end. */
function ofLoop(start: Effect, test: Outcomes, body: Endings, turns: number): Endings {
  const turn = then(test.yes, either(body.next, body.continue));
  const lastTurn = then(then(start, upTo(turns - 1, turn)), test.yes);
  return only({
    next: either(then(then(start, upTo(turns, turn)), test.no), then(lastTurn, body.break)),
    yes: then(lastTurn, body.yes),
    no: then(lastTurn, body.no),
  });
}

function ofStatement(statement: Statement, context: Context): Endings {
  switch (statement.kind) {
    case 'spend':
      return only({ next: { ...NOTHING, added: valueOf(statement.value, context.sizes) } });
    case 'if': {
      const { yes, no } = ofExpression(statement.condition, context);
      const first = ofBlock(statement.whenTrue, context);
      const second = ofBlock(statement.whenFalse, context);
      return endings((name) => either(then(yes, first[name]), then(no, second[name])));
    }
    case 'for': {
      const test = ofAll([statement.below], context);
      const body = ofBlock(statement.body, context);
      const turns = valueOf(statement.bound, context.sizes);
      return ofLoop(ofAll([statement.from], context), { yes: test, no: test }, body, turns);
    }
    case 'while':
      // Every turn starts with a yes, so what came before it does not count.
      return ofLoop(NOTHING, { yes: AFFORDED, no: NOTHING }, ofBlock(statement.body, context), 1);
    case 'block':
      return ofBlock(statement.body, context);
    case 'return':
      return only(statement.value ? ofExpression(statement.value, context) : TRUE);
    case 'break':
    case 'continue':
      return only({ [statement.kind]: NOTHING });
    default:
      return only({ next: ofAll(expressionsOf(statement), context) });
  }
}

function ofBlock(block: Block, context: Context): Endings {
  return block.reduce(
    (before, statement) => {
      const own = ofStatement(statement, context);
      return endings((name) =>
        either(name === 'next' ? NO_PATH : before[name], then(before.next, own[name])),
      );
    },
    only({ next: NOTHING }),
  );
}

/** For each function, the most that one call spends after its last yes, or with none. */
export function overshoots({ sizes, routines }: Kernel): Map<string, number> {
  const known = new Map<string, Outcomes>();
  for (const { name, body } of routines) {
    const { next, yes, no } = ofBlock(body, { sizes, routines: known });
    known.set(name, { yes: either(yes, next), no });
  }
  return new Map(
    [...known].map(([name, outcomes]) => [
      name,
      Math.max(any(outcomes).added, any(outcomes).fresh),
    ]),
  );
}
