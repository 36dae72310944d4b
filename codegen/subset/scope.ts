/** What a name means at one place in the firmware. */
import type ts from 'typescript';
import type { Expression, Group, Memory, Routine, Scalar } from '../syntax.ts';
import { freeName } from './names.ts';
import { refuse } from './source.ts';

export type Meaning =
  | { readonly kind: 'value'; readonly value: Expression; readonly mutable: boolean }
  | { readonly kind: 'routine'; readonly routine: Routine }
  | { readonly kind: 'intrinsic'; readonly name: string }
  | { readonly kind: 'group'; readonly group: Group }
  | { readonly kind: 'member'; readonly group: Group; readonly name: string };

export interface Surroundings {
  readonly memory: Memory;
  /** Every name declared at the top of any module. */
  readonly topNames: ReadonlySet<string>;
  /** Resolves a name that no block declares. Errors point at `use`. */
  readonly findGlobal: (name: string, use: ts.Node) => Meaning;
}

export class Scope {
  readonly surroundings: Surroundings;
  readonly #parent: Scope | null;
  readonly #meanings = new Map<string, Meaning>();
  readonly #printedNames = new Set<string>();

  constructor(surroundings: Surroundings, parent: Scope | null = null) {
    this.surroundings = surroundings;
    this.#parent = parent;
  }

  inner(): Scope {
    return new Scope(this.surroundings, this);
  }

  find(name: string, use: ts.Node): Meaning {
    return (
      this.#meanings.get(name) ??
      this.#parent?.find(name, use) ??
      this.surroundings.findGlobal(name, use)
    );
  }

  alias(name: string, group: Group, member: string): void {
    this.#meanings.set(name, { kind: 'member', group, name: member });
  }

  /** Gives the name to print. ES5 has no block scope, so it never hides another. */
  declare(name: string, type: Scalar, mutable: boolean): string {
    const printed = freeName(name, (candidate) => this.#isTaken(candidate));
    this.#printedNames.add(printed);
    this.#meanings.set(name, {
      kind: 'value',
      value: { kind: 'local', type, name: printed },
      mutable,
    });
    return printed;
  }

  #isTaken(name: string): boolean {
    if (this.#printedNames.has(name)) return true;
    return this.#parent ? this.#parent.#isTaken(name) : this.surroundings.topNames.has(name);
  }
}

export function annotatedType(node: ts.Node & { readonly type?: ts.TypeNode }): Scalar {
  const type = node.type?.getText();
  if (type === 'Int' || type === 'Float' || type === 'boolean') return type;
  return refuse(node.type ?? node, 'Annotate this as `Int`, `Float` or `boolean`.');
}
