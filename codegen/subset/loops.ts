/** Checks that a loop has a bound known at build time. */
import ts from 'typescript';
import { type Action, type Block, type Expression, isConstant } from '../syntax.ts';
import { readAs } from './expressions.ts';
import type { Scope } from './scope.ts';
import { commentsOf, parse, positionOf, refuse } from './source.ts';

type BlockReader = (node: ts.Statement, scope: Scope) => Block;

/** Reads `// @bound EXPRESSION` as if the expression stood on the loop's line. */
function readBoundComment(loop: ts.ForStatement, scope: Scope): Expression | null {
  const text = commentsOf(loop)
    .map((comment) => /^\s*@bound\s+(.*)/.exec(comment)?.[1])
    .find((match) => match !== undefined);
  if (text === undefined) return null;
  const { file, line } = positionOf(loop);
  const [statement, ...rest] = parse(file, '\n'.repeat(line - 1) + text).statements;
  if (!statement || !ts.isExpressionStatement(statement) || rest.length > 0) {
    refuse(loop, 'Write one expression after @bound, and nothing else on that line.');
  }
  const bound = readAs('Int', statement.expression, scope);
  if (!isConstant(bound)) refuse(loop, '@bound takes a build-time constant.');
  return bound;
}

export function readFor(node: ts.ForStatement, outer: Scope, readBlock: BlockReader): Action {
  const { initializer, condition, incrementor } = node;
  const declarations =
    initializer && ts.isVariableDeclarationList(initializer) ? initializer.declarations : [];
  const start = declarations.length === 1 ? declarations[0].initializer : undefined;
  const name = declarations[0]?.name.getText();
  if (
    !start ||
    declarations[0].type?.getText() !== 'Int' ||
    !condition ||
    !ts.isBinaryExpression(condition) ||
    condition.left.getText() !== name ||
    condition.operatorToken.kind !== ts.SyntaxKind.LessThanToken ||
    incrementor?.getText() !== `${name}++`
  ) {
    refuse(node, 'Write the loop as `for (let i: Int = a; i < b; i++)`.');
  }
  const from = readAs('Int', start, outer);
  const scope = outer.inner();
  const counter = scope.declare(name, 'Int', false);
  const below = readAs('Int', condition.right, scope);
  const bound: Expression | null =
    isConstant(from) && isConstant(below)
      ? { kind: 'binary', type: 'Int', operator: '-', left: below, right: from }
      : readBoundComment(node, outer);
  if (!bound) {
    refuse(node, 'This loop has no constant limits. Put `// @bound <most turns>` above it.');
  }
  return { kind: 'for', counter, from, below, bound, body: readBlock(node.statement, scope) };
}

export function readWhile(node: ts.WhileStatement, scope: Scope, readBlock: BlockReader): Action {
  const condition = readAs('boolean', node.expression, scope);
  const body = readBlock(node.statement, scope);
  if (condition.kind !== 'affords' || body[0]?.kind !== 'spend') {
    refuse(
      node,
      'Write the loop as `while (affords()) { spend(…); … }`, so that the budget ends it.',
    );
  }
  return { kind: 'while', body };
}
