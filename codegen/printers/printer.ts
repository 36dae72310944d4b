/** What C, ES5 and TypeScript print alike: operators, blocks and control flow. */
import type { Block, Commented, Expression, Operator, Statement } from '../syntax.ts';

export type Of<Kind extends string, T = Statement | Expression> = T extends { kind: infer K }
  ? Kind extends K
    ? T
    : never
  : never;

/** Names, literals, calls and intrinsics: each language has its own form. */
export type Atom = Exclude<Expression, { kind: 'binary' | 'choice' }>;

const PRECEDENCE: Record<Operator, number> = {
  '||': 1,
  '&&': 1,
  '===': 2,
  '!==': 2,
  '<': 2,
  '<=': 2,
  '>': 2,
  '>=': 2,
  '&': 0,
  '<<': 0,
  '+': 3,
  '-': 3,
  '*': 4,
  '/': 4,
};

const LINE_WIDTH = 96;

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => line && `  ${line}`);
}

/** Fills lines with the items, each followed by a comma. */
export function wrapList(items: readonly string[]): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + item.length < LINE_WIDTH) lines[last] += ` ${item},`;
    else lines.push(`${item},`);
  }
  return lines;
}

/** Where precedence differs between the languages, or a compiler would warn, brackets stay. */
function bindsTighter(inner: Operator, outer: Operator, isLeft: boolean): boolean {
  if (PRECEDENCE[outer] === 0) return false;
  if (PRECEDENCE[inner] !== PRECEDENCE[outer]) return PRECEDENCE[inner] > PRECEDENCE[outer];
  if (outer === '&&' || outer === '||') return inner === outer;
  return isLeft && PRECEDENCE[outer] >= PRECEDENCE['+'];
}

export abstract class Printer {
  readonly #keepsComments: boolean;

  constructor(keepsComments: boolean) {
    this.#keepsComments = keepsComments;
  }

  protected abstract atom(expression: Atom): string;
  /** `int32_t count`, `var count`. */
  protected abstract declarator(name: string, type: Expression['type'], mutable: boolean): string;
  protected abstract spend(statement: Of<'spend'>): string[];

  comments({ comments }: Commented, opening = '//'): string[] {
    // In C, a backslash or its trigraph at the end of a comment would swallow the next line.
    const safe = comments.map((line) => line.replace(/(\\|\?\?\/)$/, '$1.'));
    return this.#keepsComments ? safe.map((line) => `${opening} ${line}`) : [];
  }

  protected operator(operator: Operator): string {
    return operator;
  }

  protected expression(expression: Expression): string {
    if (expression.kind === 'binary') {
      const { operator, left, right } = expression;
      return `${this.side(left, operator, true)} ${this.operator(operator)} ${this.side(right, operator, false)}`;
    }
    if (expression.kind === 'choice') {
      const { condition, whenTrue, whenFalse } = expression;
      return `${this.side(condition, '||', true)} ? ${this.tight(whenTrue)} : ${this.tight(whenFalse)}`;
    }
    if (expression.kind === 'not') return `!${this.tight(expression.operand)}`;
    if (expression.kind === 'negate') return `-${this.tight(expression.operand)}`;
    return this.atom(expression);
  }

  /** An operand of a binary operator. */
  protected side(operand: Expression, operator: Operator, isLeft: boolean): string {
    const isBare =
      operand.kind === 'binary'
        ? bindsTighter(operand.operator, operator, isLeft)
        : operand.kind !== 'choice' && (operand.kind !== 'not' || PRECEDENCE[operator] === 1);
    return isBare ? this.expression(operand) : `(${this.expression(operand)})`;
  }

  /** The expression in a form that any operator can take. */
  protected tight(expression: Expression): string {
    const text = this.expression(expression);
    const isCompound = expression.kind === 'binary' || expression.kind === 'choice';
    return isCompound || text.startsWith('-') ? `(${text})` : text;
  }

  protected block(block: Block): string[] {
    return block.flatMap((statement) => [
      ...this.comments(statement),
      ...this.statement(statement),
    ]);
  }

  protected loopHead(loop: Of<'for'> | Of<'while'>): string {
    if (loop.kind !== 'for') return `while (${this.atom({ kind: 'affords', type: 'boolean' })})`;
    const { counter, from, below } = loop;
    const start = `${this.declarator(counter, 'Int', true)} = ${this.expression(from)}`;
    return `for (${start}; ${counter} < ${this.side(below, '<', false)}; ${counter}++)`;
  }

  protected loop(loop: Of<'for'> | Of<'while'>): string[] {
    return [`${this.loopHead(loop)} {`, ...indent(this.block(loop.body)), '}'];
  }

  #conditional({ condition, whenTrue, whenFalse }: Of<'if'>): string[] {
    const start = [`if (${this.expression(condition)}) {`, ...indent(this.block(whenTrue))];
    if (whenFalse.length === 0) return [...start, '}'];
    const rest = this.block(whenFalse);
    if (whenFalse.length === 1 && rest[0].startsWith('if (')) {
      return [...start, `} else ${rest[0]}`, ...rest.slice(1)];
    }
    return [...start, '} else {', ...indent(rest), '}'];
  }

  protected assignment({ target, operator, value }: Of<'assign'>): string {
    return `${this.expression(target)} ${operator} ${this.expression(value)};`;
  }

  protected statement(statement: Statement): string[] {
    switch (statement.kind) {
      case 'declare': {
        const { name, value, mutable } = statement;
        return [`${this.declarator(name, value.type, mutable)} = ${this.expression(value)};`];
      }
      case 'assign':
        return [this.assignment(statement)];
      case 'evaluate':
        return [`${this.expression(statement.value)};`];
      case 'spend':
        return statement.isPrepaid ? [] : this.spend(statement);
      case 'if':
        return this.#conditional(statement);
      case 'for':
      case 'while':
        return this.loop(statement);
      case 'block':
        return ['{', ...indent(this.block(statement.body)), '}'];
      case 'return':
        return [statement.value ? `return ${this.expression(statement.value)};` : 'return;'];
      default:
        return [`${statement.kind};`];
    }
  }
}
