/** Prints a kernel as ES5 with typed arrays, within what Espruino understands. */
import { ARRAY_TYPES, type Table } from '../storage.ts';
import { type Commented, ENTRY_POINTS, literal, type Routine } from '../syntax.ts';
import { type Atom, indent } from './printer.ts';
import { ScriptPrinter } from './script.ts';

/** Some engines misread decimal digits, so a table travels as its little-endian bytes. */
const DECODER = `function decode(Type, length, lines) {
  var digits = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
  var array = new Type(length);
  var bytes = new Uint8Array(array.buffer);
  var bits = 0, held = 0, written = 0;
  for (var line = 0; line < lines.length; line++) {
    var text = lines[line];
    for (var at = 0; at < text.length; at++) {
      bits = ((bits & 255) << 6) | digits.indexOf(text.charAt(at));
      held += 6;
      if (held >= 8) {
        held -= 8;
        bytes[written++] = (bits >> held) & 255;
      }
    }
  }
  return array;
}`.split('\n');

export class JsPrinter extends ScriptPrinter {
  /** Declares one variable, `kernel`. */
  code(): string {
    const { usedSizes, constants, tables, workspace, routines } = this.kernel;
    const arrays = workspace.fields.filter(({ length }) => length !== null);
    const scalars = workspace.fields.filter(({ length }) => length === null);
    const exported = [...ENTRY_POINTS, 'ram', 'state'].map((name) => `${name}: ${name}`);
    const body = [
      'var abs = Math.abs;',
      ...DECODER,
      ...this.#group('size', usedSizes, ({ value }) => [String(value)]),
      ...this.#group('table', tables, (table) => this.#table(table)),
      ...this.#group('ram', arrays, ({ storage, length }) => [`new ${storage}Array(${length})`]),
      ...this.#group('state', scalars, () => ['0']),
      ...constants.flatMap((constant) => [
        ...this.comments(constant),
        `var ${constant.name} = ${this.expression(literal(constant.type, constant.value))};`,
      ]),
      ...routines.flatMap((routine) => ['', ...this.routine(routine)]),
      '',
      `return { ${exported.join(', ')} };`,
    ];
    return ['var kernel = (function () {', ...indent(body), '})();', ''].join('\n');
  }

  #group<T extends Commented & { readonly name: string }>(
    name: string,
    members: readonly T[],
    valueOf: (member: T) => string[],
  ): string[] {
    const lines = members.flatMap((member, index) => [
      ...this.comments(member),
      ...`${member.name}: ${valueOf(member).join('\n')}${index + 1 < members.length ? ',' : ''}`.split(
        '\n',
      ),
    ]);
    return [`var ${name} = {`, ...indent(lines), '};'];
  }

  #table({ storage, values }: Table): string[] {
    const text = Buffer.from(new ARRAY_TYPES[storage](values).buffer).toString('base64');
    const lines = text.replace(/=+$/, '').match(/.{1,88}/g) ?? [];
    return [
      `decode(${storage}Array, ${values.length}, [`,
      ...indent(lines.map((line, index) => `'${line}'${index + 1 < lines.length ? ',' : ''}`)),
      '])',
    ];
  }

  protected head({ name, parameters }: Routine): string {
    return `function ${name}(${parameters.map((parameter) => parameter.name).join(', ')})`;
  }

  protected declarator(name: string): string {
    return `var ${name}`;
  }

  protected ownAtom(atom: Atom): string | undefined {
    return atom.kind === 'truncate' ? `(${this.tight(atom.operand)} | 0)` : undefined;
  }
}
