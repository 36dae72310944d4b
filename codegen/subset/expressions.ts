/** Checks an expression, and infers whether it is an `Int`, a `Float` or a `boolean`. */
import ts from 'typescript';
import { type Expression, type Group, literal, type Operator, type Scalar } from '../syntax.ts';
import type { Meaning, Scope } from './scope.ts';
import { refuse } from './source.ts';

const LARGEST_INT = 2 ** 31 - 1;
const ORDERINGS = ['<', '<=', '>', '>='];

/** Reads an expression where a `type` is needed. Only `Int` converts, and only to `Float`. */
export function readAs(type: Scalar, node: ts.Expression, scope: Scope): Expression {
  return convert(type, readExpression(node, scope), node);
}

function convert(type: Scalar, value: Expression, node: ts.Node): Expression {
  if (value.type === type) return value;
  if (type === 'Float' && value.type === 'Int') {
    if (value.kind === 'literal') return literal(type, value.value);
    return { kind: 'toFloat', type, operand: value };
  }
  const advice = type === 'Int' && value.type === 'Float' ? ' Use truncate().' : '';
  return refuse(node, `This is ${value.type}, where ${type} is needed.${advice}`);
}

/** Brings two operands to one type. */
function readPair(
  first: ts.Expression,
  second: ts.Expression,
  scope: Scope,
): [Scalar, Expression, Expression] {
  const [left, right] = [readExpression(first, scope), readExpression(second, scope)];
  if (left.type === 'void') refuse(first, 'This gives no value.');
  const type = left.type === 'Int' && right.type === 'Float' ? 'Float' : left.type;
  return [type, convert(type, left, first), convert(type, right, second)];
}

function readNumber(node: ts.NumericLiteral): Expression {
  const value = Number(node.text);
  const isFloat = /^(?!0x).*[.e]/i.test(node.getText());
  if (!isFloat && value > LARGEST_INT) refuse(node, 'This is too large for an Int.');
  const single = Math.fround(value);
  if (!Number.isFinite(single) || (single === 0 && value !== 0)) {
    refuse(node, 'This is out of the range of single precision.');
  }
  return literal(isFloat ? 'Float' : 'Int', value);
}

export function meaningOf(node: ts.Expression, scope: Scope): Meaning {
  if (ts.isIdentifier(node)) return scope.find(node.text, node);
  if (ts.isPropertyAccessExpression(node)) {
    const owner = meaningOf(node.expression, scope);
    if (owner.kind === 'group') return { kind: 'member', group: owner.group, name: node.name.text };
  }
  return refuse(node, 'Only `size`, `table`, `ram` and `state` have members.');
}

function memberType(group: Group, name: string, node: ts.Node, scope: Scope): Scalar {
  const member = scope.surroundings.memory[group].find((candidate) => candidate.name === name);
  if (!member) refuse(node, `memory.ts declares no \`${group}.${name}\`.`);
  return member.storage === 'Float32' ? 'Float' : 'Int';
}

function readName(node: ts.Expression, scope: Scope): Expression {
  const meaning = meaningOf(node, scope);
  if (meaning.kind === 'value') return meaning.value;
  if (meaning.kind === 'member' && (meaning.group === 'size' || meaning.group === 'state')) {
    const { group, name } = meaning;
    return { kind: group, type: memberType(group, name, node, scope), name };
  }
  return refuse(node, 'Only numbers and booleans are values. Index an array, or call a function.');
}

function readElement(node: ts.ElementAccessExpression, scope: Scope): Expression {
  const meaning = meaningOf(node.expression, scope);
  if (meaning.kind !== 'member' || (meaning.group !== 'table' && meaning.group !== 'ram')) {
    refuse(node, 'Only the arrays of `table` and `ram` can be indexed.');
  }
  const { group, name } = meaning;
  const index = readAs('Int', node.argumentExpression, scope);
  return { kind: group, type: memberType(group, name, node, scope), name, index };
}

export function readArguments(
  node: ts.CallExpression,
  types: readonly Scalar[],
  scope: Scope,
): Expression[] {
  if (node.arguments.length !== types.length) {
    refuse(node, `This call takes ${types.length} arguments, not ${node.arguments.length}.`);
  }
  return types.map((type, index) => readAs(type, node.arguments[index], scope));
}

function readCall(node: ts.CallExpression, scope: Scope): Expression {
  const meaning = meaningOf(node.expression, scope);
  if (meaning.kind === 'routine') {
    const { name, parameters, result } = meaning.routine;
    const types = parameters.map(({ type }) => type);
    return { kind: 'call', type: result, name, operands: readArguments(node, types, scope) };
  }
  const name = meaning.kind === 'intrinsic' && meaning.name;
  if (name === 'affords') return { kind: name, type: 'boolean' };
  if (name !== 'abs' && name !== 'truncate')
    refuse(node, 'This is no function that gives a value.');
  const [operand] = readArguments(node, ['Float'], scope);
  return { kind: name, type: name === 'abs' ? 'Float' : 'Int', operand };
}

function readPrefix(node: ts.PrefixUnaryExpression, scope: Scope): Expression {
  if (node.operator === ts.SyntaxKind.ExclamationToken) {
    return { kind: 'not', type: 'boolean', operand: readAs('boolean', node.operand, scope) };
  }
  const operand = readExpression(node.operand, scope);
  const { type } = operand;
  if (node.operator !== ts.SyntaxKind.MinusToken || (type !== 'Int' && type !== 'Float')) {
    refuse(node, 'Inside an expression, only `!` on a boolean and `-` on a number are allowed.');
  }
  if (operand.kind === 'literal') return literal(type, -operand.value);
  return { kind: 'negate', type, operand };
}

function readBinary(node: ts.BinaryExpression, scope: Scope): Expression {
  const operator = node.operatorToken.getText() as Operator;
  if (['&&', '||', '&', '<<'].includes(operator)) {
    const type = operator === '&&' || operator === '||' ? 'boolean' : 'Int';
    const [left, right] = [node.left, node.right].map((side) => readAs(type, side, scope));
    return { kind: 'binary', type, operator, left, right };
  }
  const isEquality = operator === '===' || operator === '!==';
  if (!isEquality && ![...ORDERINGS, '+', '-', '*', '/'].includes(operator)) {
    refuse(node.operatorToken, `\`${operator}\` is not allowed inside an expression.`);
  }
  const [type, left, right] = readPair(node.left, node.right, scope);
  if (type === 'boolean' && !isEquality) refuse(node, `\`${operator}\` needs numbers.`);
  if (type === 'Int' && operator === '/') {
    refuse(node, 'Targets disagree on dividing an Int by an Int. Make one of them a Float.');
  }
  const compares = isEquality || ORDERINGS.includes(operator);
  return { kind: 'binary', type: compares ? 'boolean' : type, operator, left, right };
}

export function readExpression(node: ts.Expression, scope: Scope): Expression {
  if (ts.isParenthesizedExpression(node)) return readExpression(node.expression, scope);
  if (ts.isNumericLiteral(node)) return readNumber(node);
  if (node.kind === ts.SyntaxKind.TrueKeyword) return literal('boolean', 1);
  if (node.kind === ts.SyntaxKind.FalseKeyword) return literal('boolean', 0);
  if (ts.isIdentifier(node) || ts.isPropertyAccessExpression(node)) return readName(node, scope);
  if (ts.isElementAccessExpression(node)) return readElement(node, scope);
  if (ts.isCallExpression(node)) return readCall(node, scope);
  if (ts.isPrefixUnaryExpression(node)) return readPrefix(node, scope);
  if (ts.isBinaryExpression(node)) return readBinary(node, scope);
  if (ts.isConditionalExpression(node)) {
    const condition = readAs('boolean', node.condition, scope);
    const [type, whenTrue, whenFalse] = readPair(node.whenTrue, node.whenFalse, scope);
    return { kind: 'choice', type, condition, whenTrue, whenFalse };
  }
  return refuse(node, 'This is not in the subset, which has no objects, text, closures or casts.');
}
