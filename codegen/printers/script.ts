/** What ES5 and the TypeScript that becomes Lua print alike. */
import type { Kernel } from '../specialize.ts';
import { freeName } from '../subset/names.ts';
import { expressionsIn, type Routine, statementsIn } from '../syntax.ts';
import { type Atom, indent, type Of, Printer } from './printer.ts';

export abstract class ScriptPrinter extends Printer {
  protected readonly kernel: Kernel;
  /** The present routine's local name for an array, by `group.name`. */
  #aliases = new Map<string, string>();

  constructor(kernel: Kernel, keepsComments = true) {
    super(keepsComments);
    this.kernel = kernel;
  }

  protected abstract head(routine: Routine): string;
  /** What differs between the languages. */
  protected abstract ownAtom(atom: Atom): string | undefined;

  /** An interpreter reads a local far faster than a member, so arrays used in loops get one. */
  #chooseAliases({ parameters, body }: Routine): void {
    const statements = statementsIn(body);
    const taken = new Set([
      ...[...parameters, ...this.kernel.routines, ...this.kernel.constants].map(({ name }) => name),
      ...statements.flatMap((each) => (each.kind === 'declare' ? [each.name] : [])),
      ...statements.flatMap((each) => (each.kind === 'for' ? [each.counter] : [])),
    ]);
    this.#aliases = new Map();
    for (const part of expressionsIn(statements.filter(({ kind }) => kind === 'for'))) {
      if (!('index' in part) || this.#aliases.has(`${part.kind}.${part.name}`)) continue;
      const alias = freeName(part.name, (name) => taken.has(name));
      taken.add(alias);
      this.#aliases.set(`${part.kind}.${part.name}`, alias);
    }
  }

  protected routine(routine: Routine): string[] {
    this.#chooseAliases(routine);
    const aliases = [...this.#aliases].map(
      ([member, alias]) => `${this.declarator(alias, 'void', false)} = ${member};`,
    );
    return [
      ...this.comments(routine),
      `${this.head(routine)} {`,
      ...indent([...aliases, ...this.block(routine.body)]),
      '}',
    ];
  }

  protected spend({ value }: Of<'spend'>): string[] {
    return [`state.work += ${this.expression(value)};`];
  }

  protected atom(atom: Atom): string {
    const own = this.ownAtom(atom);
    if (own !== undefined) return own;
    switch (atom.kind) {
      case 'literal':
        return atom.type === 'boolean' ? String(atom.value !== 0) : String(atom.value);
      case 'constant':
      case 'local':
        return atom.name;
      case 'size':
      case 'state':
        return `${atom.kind}.${atom.name}`;
      case 'table':
      case 'ram': {
        const member = `${atom.kind}.${atom.name}`;
        return `${this.#aliases.get(member) ?? member}[${this.expression(atom.index)}]`;
      }
      case 'affords':
        return `(state.work < ${this.kernel.sizes.budget})`;
      case 'call':
        return `${atom.name}(${atom.operands.map((each) => this.expression(each)).join(', ')})`;
      case 'toFloat':
        return this.tight(atom.operand);
      default:
        return `${atom.kind}(${this.expression(atom.operand)})`;
    }
  }
}
