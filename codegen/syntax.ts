/** The firmware as a typed syntax tree: what the checker gives, and every printer takes. */

export const ENTRY_POINTS = ['step', 'fallBack', 'advance', 'restart'] as const;
export type EntryPoint = (typeof ENTRY_POINTS)[number];

export type Scalar = 'Int' | 'Float' | 'boolean';
export type Storage = 'Float32' | 'Int32' | 'Int16' | 'Uint16' | 'Int8' | 'Uint8';

export type Arithmetic = '+' | '-' | '*' | '/' | '&' | '<<';
export type Comparison = '<' | '<=' | '>' | '>=' | '===' | '!==';
export type Operator = Arithmetic | Comparison | '&&' | '||';

export interface Position {
  readonly file: string;
  readonly line: number;
}

/** A boolean's `value` is 0 or 1. */
export type Expression = { readonly type: Scalar | 'void' } & (
  | { readonly kind: 'literal'; readonly value: number }
  | { readonly kind: 'constant'; readonly name: string; readonly definition: Expression }
  | { readonly kind: 'size' | 'state' | 'local'; readonly name: string }
  | { readonly kind: 'table' | 'ram'; readonly name: string; readonly index: Expression }
  | { readonly kind: 'call'; readonly name: string; readonly operands: readonly Expression[] }
  | { readonly kind: 'affords' }
  | {
      readonly kind: 'negate' | 'not' | 'abs' | 'truncate' | 'toFloat';
      readonly operand: Expression;
    }
  | {
      readonly kind: 'binary';
      readonly operator: Operator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly kind: 'choice';
      readonly condition: Expression;
      readonly whenTrue: Expression;
      readonly whenFalse: Expression;
    }
);

export type Element = Extract<Expression, { index: Expression }>;

export type Block = readonly Statement[];

export type Action =
  | {
      readonly kind: 'declare';
      readonly name: string;
      readonly mutable: boolean;
      readonly value: Expression;
    }
  | {
      readonly kind: 'assign';
      readonly target: Expression;
      readonly operator: '=' | '+=' | '-=' | '*=' | '/=';
      readonly value: Expression;
    }
  | { readonly kind: 'evaluate'; readonly value: Expression }
  /** A prepaid one was charged before its loop, and prints nothing. */
  | { readonly kind: 'spend'; readonly value: Expression; readonly isPrepaid?: true }
  | {
      readonly kind: 'if';
      readonly condition: Expression;
      readonly whenTrue: Block;
      readonly whenFalse: Block;
    }
  | {
      readonly kind: 'for';
      readonly counter: string;
      readonly from: Expression;
      readonly below: Expression;
      /** A constant: the most turns that the loop takes each time it is entered. */
      readonly bound: Expression;
      readonly body: Block;
    }
  /** `while (affords())` is the only `while`. */
  | { readonly kind: 'while' | 'block'; readonly body: Block }
  | { readonly kind: 'return'; readonly value: Expression | null }
  | { readonly kind: 'break' | 'continue' };

export interface Commented {
  readonly comments: readonly string[];
}

export type Statement = Action &
  Commented & { readonly position: Position; readonly lastLine: number };

export interface Routine extends Commented {
  readonly name: string;
  readonly parameters: readonly { readonly name: string; readonly type: Scalar }[];
  readonly result: Scalar | 'void';
  readonly body: Block;
  readonly position: Position;
  readonly lastLine: number;
}

/** A member of one of the four groups of `memory.ts`. */
export interface Member extends Commented {
  readonly name: string;
  readonly storage: Storage;
}

export type Group = 'size' | 'table' | 'ram' | 'state';
export type Memory = Readonly<Record<Group, readonly Member[]>>;

export interface Program {
  readonly memory: Memory;
  readonly constants: readonly (Commented & {
    readonly name: string;
    readonly value: Expression;
  })[];
  /** Each after all that it calls. */
  readonly routines: readonly Routine[];
}

export function literal(type: Scalar, value: number): Expression {
  return { kind: 'literal', type, value };
}

export function operandsOf(expression: Expression): readonly Expression[] {
  if ('operands' in expression) return expression.operands;
  if ('operand' in expression) return [expression.operand];
  if ('index' in expression) return [expression.index];
  if (expression.kind === 'binary') return [expression.left, expression.right];
  if (expression.kind !== 'choice') return [];
  return [expression.condition, expression.whenTrue, expression.whenFalse];
}

/** The expression and everything inside it. */
export function partsOf(expression: Expression): Expression[] {
  return [expression, ...operandsOf(expression).flatMap(partsOf)];
}

/** The terms of a sum, from left to right. */
export function termsOf(sum: Expression): Expression[] {
  const isSum = sum.kind === 'binary' && sum.operator === '+';
  return isSum ? [sum.left, sum.right].flatMap(termsOf) : [sum];
}

/** What the statement itself evaluates, leaving out the blocks inside it. */
export function expressionsOf(statement: Statement): Expression[] {
  if (statement.kind === 'assign') return [statement.target, statement.value];
  if (statement.kind === 'if') return [statement.condition];
  if (statement.kind === 'for') return [statement.from, statement.below];
  return 'value' in statement && statement.value ? [statement.value] : [];
}

/** Every statement of the block at any depth, in source order. */
export function statementsIn(block: Block): Statement[] {
  return block.flatMap((statement) => {
    if (statement.kind === 'if') {
      return [statement, ...statementsIn([...statement.whenTrue, ...statement.whenFalse])];
    }
    return 'body' in statement ? [statement, ...statementsIn(statement.body)] : [statement];
  });
}

/** Every expression of the block at any depth. */
export function expressionsIn(block: Block): Expression[] {
  return statementsIn(block).flatMap(expressionsOf).flatMap(partsOf);
}

export function isConstant(expression: Expression): boolean {
  const varying = ['local', 'state', 'table', 'ram', 'call', 'affords'];
  return partsOf(expression).every(({ kind }) => !varying.includes(kind));
}

export function isPure(expression: Expression): boolean {
  return partsOf(expression).every(({ kind }) => kind !== 'call');
}

/** Whether a loop with this body can end before its limit. */
export function mayLeave(block: Block, isInnerLoop = false): boolean {
  return block.some((statement) => {
    if (statement.kind === 'if') {
      return mayLeave([...statement.whenTrue, ...statement.whenFalse], isInnerLoop);
    }
    if ('body' in statement)
      return mayLeave(statement.body, isInnerLoop || statement.kind !== 'block');
    return statement.kind === 'return' || (statement.kind === 'break' && !isInnerLoop);
  });
}

/** Whether a loop takes exactly as many turns as its bound, each time it is entered. */
export function alwaysRunsOut(loop: Statement): boolean {
  if (loop.kind !== 'for') return false;
  return isConstant(loop.from) && isConstant(loop.below) && !mayLeave(loop.body);
}

export function describePosition({ file, line }: Position): string {
  return `firmware/${file}:${line}`;
}
