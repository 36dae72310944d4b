/** Copies of the syntax tree with some parts replaced. */
import type { Block, Expression, Statement } from '../syntax.ts';

type Change<Part> = (part: Part) => Part;

/** Changes each of the expression's own operands. */
export function mapOperands(whole: Expression, change: Change<Expression>): Expression {
  if ('operands' in whole) return { ...whole, operands: whole.operands.map(change) };
  if ('operand' in whole) return { ...whole, operand: change(whole.operand) };
  if ('index' in whole) return { ...whole, index: change(whole.index) };
  if (whole.kind === 'binary') {
    return { ...whole, left: change(whole.left), right: change(whole.right) };
  }
  if (whole.kind !== 'choice') return whole;
  const [condition, whenTrue, whenFalse] = [whole.condition, whole.whenTrue, whole.whenFalse].map(
    change,
  );
  return { ...whole, condition, whenTrue, whenFalse };
}

/** Replaces every statement at any depth, each after those inside it. */
export function mapStatements(block: Block, change: (statement: Statement) => Block): Block {
  const inner: Change<Block> = (each) => mapStatements(each, change);
  return block.flatMap((statement) => {
    if (statement.kind === 'if') {
      const { whenTrue, whenFalse } = statement;
      return change({ ...statement, whenTrue: inner(whenTrue), whenFalse: inner(whenFalse) });
    }
    return change('body' in statement ? { ...statement, body: inner(statement.body) } : statement);
  });
}

function mapOwnExpressions(own: Statement, change: Change<Expression>): Statement {
  if (own.kind === 'assign')
    return { ...own, target: change(own.target), value: change(own.value) };
  if (own.kind === 'if') return { ...own, condition: change(own.condition) };
  if (own.kind === 'for') return { ...own, from: change(own.from), below: change(own.below) };
  return 'value' in own && own.value ? { ...own, value: change(own.value) } : own;
}

/** Changes every expression at any depth, each after its operands. */
export function mapExpressions(block: Block, change: Change<Expression>): Block {
  const deeply: Change<Expression> = (each) => change(mapOperands(each, deeply));
  return mapStatements(block, (statement) => [mapOwnExpressions(statement, deeply)]);
}
