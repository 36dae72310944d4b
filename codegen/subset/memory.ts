/** Reads the names, types and comments of the four groups in `memory.ts`. */
import ts from 'typescript';
import type { Group, Member, Memory, Storage } from '../syntax.ts';
import { isCKeyword } from './names.ts';
import { commentsOf, refuse } from './source.ts';

const ARRAY_TYPE = /^(Float32|Int32|Int16|Uint16|Int8|Uint8)Array$/;

function storageOf(group: Group, value: ts.Expression): Storage {
  if (group === 'size') return 'Int32';
  if (group === 'state') {
    const type = ts.isAsExpression(value) ? value.type.getText() : '';
    if (type !== 'Int' && type !== 'Float') refuse(value, 'Write `0 as Int` or `0 as Float`.');
    return `${type}32`;
  }
  const match = ts.isNewExpression(value) && ARRAY_TYPE.exec(value.expression.getText());
  if (!match) refuse(value, 'Use a Float32Array, or a typed array whose values fit an Int.');
  return match[1] as Storage;
}

function readGroup(source: ts.SourceFile, group: Group, taken: Set<string>): Member[] {
  const value = source.statements
    .filter(ts.isVariableStatement)
    .flatMap((statement) => [...statement.declarationList.declarations])
    .find(({ name }) => name.getText() === group)?.initializer;
  if (!value || !ts.isObjectLiteralExpression(value)) {
    refuse(value ?? source, `Declare \`${group}\` as an object literal.`);
  }
  return value.properties.map((property) => {
    if (!ts.isPropertyAssignment(property)) refuse(property, 'Write `name: value`.');
    const name = property.name.getText();
    if (taken.has(name)) refuse(property, `\`${name}\` is in the workspace twice. Rename one.`);
    if ((group === 'ram' || group === 'state') && isCKeyword(name)) {
      refuse(property, `\`${name}\` is a keyword of C. Rename it.`);
    }
    taken.add(name);
    return {
      name,
      storage: storageOf(group, property.initializer),
      comments: commentsOf(property),
    };
  });
}

export function readMemory(source: ts.SourceFile): Memory {
  // `ram` and `state` become the fields of one struct.
  const fields = new Set<string>();
  return {
    size: readGroup(source, 'size', new Set()),
    table: readGroup(source, 'table', new Set()),
    ram: readGroup(source, 'ram', fields),
    state: readGroup(source, 'state', fields),
  };
}
