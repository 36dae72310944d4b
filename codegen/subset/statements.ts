/** Checks the statements of one function. */
import ts from 'typescript';
import {
  type Action,
  type Block,
  type Expression,
  isConstant,
  literal,
  type Scalar,
} from '../syntax.ts';
import { meaningOf, readArguments, readAs, readExpression } from './expressions.ts';
import { readFor, readWhile } from './loops.ts';
import { annotatedType, type Scope } from './scope.ts';
import { commentsOf, lastLineOf, positionOf, refuse } from './source.ts';

const ASSIGNMENTS = ['=', '+=', '-=', '*=', '/='] as const;

/** `const { a, b } = ram` only gives shorter names. */
function readAliases(
  node: ts.VariableDeclaration,
  pattern: ts.ObjectBindingPattern,
  scope: Scope,
): void {
  const owner = node.initializer && meaningOf(node.initializer, scope);
  if (owner?.kind !== 'group' || owner.group === 'state' || isMutable(node)) {
    refuse(node, 'Only `size`, `table` and `ram` can be taken apart, and only with `const`.');
  }
  for (const element of pattern.elements) {
    if (element.dotDotDotToken || element.initializer) refuse(element, 'List plain names only.');
    scope.alias(
      element.name.getText(),
      owner.group,
      (element.propertyName ?? element.name).getText(),
    );
  }
}

function isMutable(node: ts.VariableDeclaration): boolean {
  if (!(node.parent.flags & ts.NodeFlags.BlockScoped)) refuse(node, 'Use `const` or `let`.');
  return !(node.parent.flags & ts.NodeFlags.Const);
}

function readDeclaration(node: ts.VariableDeclaration, scope: Scope): Action[] {
  if (ts.isObjectBindingPattern(node.name)) {
    readAliases(node, node.name, scope);
    return [];
  }
  const type = annotatedType(node);
  if (!node.initializer) refuse(node, 'Give this a first value.');
  const value = readAs(type, node.initializer, scope);
  const mutable = isMutable(node);
  return [
    { kind: 'declare', name: scope.declare(node.name.getText(), type, mutable), mutable, value },
  ];
}

function readTarget(node: ts.Expression, scope: Scope): Expression & { type: Scalar } {
  const target = readExpression(node, scope);
  const meaning = ts.isIdentifier(node) && meaningOf(node, scope);
  const isVariable = meaning && meaning.kind === 'value' && meaning.mutable;
  if (!isVariable && target.kind !== 'ram' && target.kind !== 'state') {
    refuse(node, 'This is read-only, as are tables, sizes, constants and loop counters.');
  }
  return target as Expression & { type: Scalar };
}

function readAssignment(node: ts.BinaryExpression, scope: Scope): Action {
  const operator = ASSIGNMENTS.find((text) => text === node.operatorToken.getText());
  if (!operator) refuse(node.operatorToken, `Assign with one of ${ASSIGNMENTS.join(' ')}.`);
  const target = readTarget(node.left, scope);
  if (
    (target.type === 'boolean' && operator !== '=') ||
    (target.type === 'Int' && operator === '/=')
  ) {
    refuse(node, `\`${operator}\` is not allowed on ${target.type}.`);
  }
  return { kind: 'assign', target, operator, value: readAs(target.type, node.right, scope) };
}

function readEffect(node: ts.Expression, scope: Scope): Action {
  if (ts.isBinaryExpression(node)) return readAssignment(node, scope);
  if (ts.isPostfixUnaryExpression(node) || ts.isPrefixUnaryExpression(node)) {
    const rises = node.operator === ts.SyntaxKind.PlusPlusToken;
    if (rises || node.operator === ts.SyntaxKind.MinusMinusToken) {
      const target = readTarget(node.operand, scope);
      return {
        kind: 'assign',
        target,
        operator: rises ? '+=' : '-=',
        value: literal(target.type, 1),
      };
    }
  }
  if (!ts.isCallExpression(node)) refuse(node, 'A statement must assign or call.');
  const callee = meaningOf(node.expression, scope);
  if (callee.kind !== 'intrinsic') return { kind: 'evaluate', value: readExpression(node, scope) };
  if (callee.name !== 'spend') refuse(node, 'This call has no effect.');
  const [value] = readArguments(node, ['Int'], scope);
  if (!isConstant(value)) refuse(node.arguments[0], 'spend() takes a build-time constant.');
  return { kind: 'spend', value };
}

function readReturn(node: ts.ReturnStatement, scope: Scope): Action {
  if (!node.expression) return { kind: 'return', value: null };
  const type = annotatedType(ts.findAncestor(node, ts.isFunctionDeclaration) ?? node);
  return { kind: 'return', value: readAs(type, node.expression, scope) };
}

function readActions(node: ts.Statement, scope: Scope): Action[] {
  if (ts.isVariableStatement(node)) {
    return node.declarationList.declarations.flatMap((each) => readDeclaration(each, scope));
  }
  if (ts.isExpressionStatement(node)) return [readEffect(node.expression, scope)];
  if (ts.isIfStatement(node)) {
    const condition = readAs('boolean', node.expression, scope);
    const whenTrue = readBlock(node.thenStatement, scope);
    const whenFalse = node.elseStatement ? readBlock(node.elseStatement, scope) : [];
    return [{ kind: 'if', condition, whenTrue, whenFalse }];
  }
  if (ts.isForStatement(node)) return [readFor(node, scope, readBlock)];
  if (ts.isWhileStatement(node)) return [readWhile(node, scope, readBlock)];
  if (ts.isBlock(node)) return [{ kind: 'block', body: readBlock(node, scope) }];
  if (ts.isReturnStatement(node)) return [readReturn(node, scope)];
  if (ts.isBreakStatement(node) && !node.label) return [{ kind: 'break' }];
  if (ts.isContinueStatement(node) && !node.label) return [{ kind: 'continue' }];
  return refuse(
    node,
    'This statement is not in the subset. Use `if`, `for` or `while (affords())`.',
  );
}

export function readBlock(node: ts.Statement, outer: Scope): Block {
  const scope = outer.inner();
  const block = [];
  // The comments on a line of aliases, which prints nothing, pass to the next statement.
  let comments: string[] = [];
  for (const statement of ts.isBlock(node) ? node.statements : [node]) {
    const sharesLine = statement === node && lastLineOf(node) === lastLineOf(node.parent);
    if (!sharesLine) comments.push(...commentsOf(statement));
    for (const action of readActions(statement, scope)) {
      block.push({
        ...action,
        comments,
        position: positionOf(statement),
        lastLine: lastLineOf(statement),
      });
      comments = [];
    }
  }
  return block;
}
