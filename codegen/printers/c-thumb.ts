/**
 * GNU C that computes what the plain C does, in the shape for which GCC writes short Thumb code.
 * `w` points into the middle of the workspace, at its scalars, so that a float's address is
 * `w + 4 * index` and an offset that fits in the instruction. The tables are laid out alike.
 */
import { valueOf } from '../fold.ts';
import { compactTables } from '../passes/compact.ts';
import { estimateUse } from '../passes/heat.ts';
import { findQuads, interleave, type Quad } from '../passes/quads.ts';
import type { Kernel } from '../specialize.ts';
import { arrange, bytesOf, type Field, pack, type Table, TABLES_ADDRESS } from '../storage.ts';
import { type Element, ENTRY_POINTS, isConstant, type Statement, termsOf } from '../syntax.ts';
import { MarkedCPrinter } from './c-marked.ts';
import { entrySymbol, storageType, tableLines } from './c.ts';
import { type Atom, indent, type Of } from './printer.ts';

const HELPERS = `// The variable keeps GCC from adding the offset to the index, where it costs an instruction.
#define kerf_at(cell, base, index, offset) \\
  (({ char *kerf_p = (char *)(base) + (int32_t)sizeof(cell) * (index); (cell *)kerf_p; })[offset])

// Hides where an address came from, so that GCC keeps it as the base.
static inline void *kerf_opaque(const void *address) {
  __asm__("" : "+r"(address));
  return (void *)address;
}

typedef uint32_t kerf_word __attribute__((may_alias));
typedef uint64_t kerf_words __attribute__((may_alias, aligned(4)));

__attribute__((always_inline))
static inline int32_t kerf_add_quad(int32_t total, const void *bytes, const void *halves) {
  const uint32_t four = *(const kerf_word *)bytes;
  const uint64_t pairs = *(const kerf_words *)halves;
  uint32_t first, second;
  __asm__("sxtb16 %0, %1" : "=r"(first) : "r"(four));
  __asm__("sxtb16 %0, %1, ror #8" : "=r"(second) : "r"(four));
  __asm__("smlad %0, %1, %2, %0" : "+r"(total) : "r"(first), "r"((uint32_t)pairs));
  __asm__("smlad %0, %1, %2, %0" : "+r"(total) : "r"(second), "r"((uint32_t)(pairs >> 32)));
  return total;
}`;

export class ThumbCPrinter extends MarkedCPrinter {
  protected override readonly baseType = 'kerf_scalars';
  /** As stored, with offsets from the symbol `kerf_tables`. */
  readonly tables: readonly (Table & Field)[];
  /** Where `w` and the tables' address point, from the start of each. */
  readonly #centre: Readonly<Record<Element['kind'], number>>;
  readonly #quads: ReadonlyMap<Statement, Quad>;

  constructor(kernel: Kernel) {
    super(compactTables(kernel), false);
    const { routines, sizes, tables, workspace } = this.kernel;
    this.#quads = findQuads(this.kernel);
    const interleaved = [...this.#quads.values()].map(({ bytes }) => bytes.name);
    const stored = tables.map((table) => ({
      ...table,
      length: table.values.length,
      values: interleaved.includes(table.name) ? interleave(table.values) : table.values,
    }));
    const [before, after] = arrange([], stored, estimateUse(routines, sizes, 'table').scattered);
    this.tables = pack([...before, ...after]).fields;
    const scalars = workspace.fields.find(({ length }) => length === null);
    this.#centre = { ram: scalars?.offset ?? 0, table: pack(before).bytes };
  }

  override code(): string {
    const body = super.code();
    const entries = ENTRY_POINTS.flatMap((name) => [
      `void ${entrySymbol(name)}(kerf_workspace *workspace) {`,
      `  kerf_scalars *w = kerf_opaque((char *)workspace + ${this.#centre.ram});`,
      `  w->${TABLES_ADDRESS.name} = kerf_opaque((const char *)&kerf_tables + ${this.#centre.table});`,
      `  ${name}(${this.takesWorkspace(name) ? 'w' : ''});`,
      '}',
    ]);
    return [body, '#line 1 "entry"', ...entries, ''].join('\n');
  }

  protected override isExported(): boolean {
    return false;
  }

  /** Each array's elements have a type of their own, which tells GCC that no two arrays overlap. */
  protected override data(): string[] {
    const { fields } = this.kernel.workspace;
    const cell = (group: string, { storage, name }: Field): string =>
      `typedef struct { ${storageType(storage)} it; } ${group}_${name};`;
    const scalar = ({ name, storage }: Field): string =>
      name === TABLES_ADDRESS.name ? `void *${name};` : `${storageType(storage)} ${name};`;
    const member = ({ name, length }: Field): string =>
      `table_${name} table_${name}[${length || 1}] __attribute__((aligned(4)));`;
    return [
      '#line 1 "helpers"',
      HELPERS,
      ...fields.filter(({ length }) => length !== null).map((each) => cell('ram', each)),
      ...this.tables.map((each) => cell('table', each)),
      'typedef struct {',
      ...indent(fields.filter(({ length }) => length === null).map(scalar)),
      '} kerf_scalars;',
      'static const struct {',
      ...indent(this.tables.map(member)),
      '} kerf_tables = {',
      ...indent(this.tables.flatMap((table) => ['{', ...indent(tableLines(table)), '},'])),
      '};',
    ];
  }

  #cell({ kind, name, index }: Element): string {
    const fields = kind === 'ram' ? this.kernel.workspace.fields : this.tables;
    const { offset, storage } = fields.find((each) => each.name === name) as Field;
    const start = termsOf(index)
      .filter(isConstant)
      .reduce(
        (sum, term) => sum + valueOf(term, this.kernel.sizes),
        (offset - this.#centre[kind]) / bytesOf(storage, 1),
      );
    const varying = termsOf(index).flatMap((term) => (isConstant(term) ? [] : [this.tight(term)]));
    const base = kind === 'ram' ? 'w' : `w->${TABLES_ADDRESS.name}`;
    return `kerf_at(${kind}_${name}, ${base}, ${varying.join(' + ') || 0}, ${start})`;
  }

  protected override atom(atom: Atom): string {
    return 'index' in atom ? `${this.#cell(atom)}.it` : super.atom(atom);
  }

  protected override assignment(statement: Of<'assign'>): string {
    const quad = this.#quads.get(statement);
    if (!quad) return super.assignment(statement);
    const total = this.expression(statement.target);
    return `${total} = kerf_add_quad(${total}, &${this.#cell(quad.bytes)}, &${this.#cell(quad.halves)});`;
  }
}
