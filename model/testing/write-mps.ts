/** Writes a minimization as MPS, with the habits of three modelling tools. */

/** At least 0. */
export interface PlainColumn {
  readonly name: string;
  readonly cost: number;
  readonly integer: boolean;
  readonly upper?: number;
}

export interface PlainRow {
  readonly name: string;
  readonly type: 'E' | 'L';
  readonly entries: Readonly<Record<string, number>>;
  readonly side: number;
}

interface Habits {
  readonly header: readonly string[];
  readonly columnName: (name: string) => string;
  readonly rowName: (row: PlainRow) => string;
  readonly number: (value: number) => string;
  readonly marksIntegers: boolean;
  /** Each bound's type, and its value if it takes one. */
  readonly bounds: (column: PlainColumn) => (readonly [type: string, value?: number])[];
}

function parenthesized(name: string): string {
  return name.replace('[', '(').replace(']', ')');
}

function underscored(name: string): string {
  return name.replace('[', '_').replace(']', '');
}

const HABITS = {
  pulp: {
    header: ['*SENSE:Minimize', 'NAME          lot_sizing'],
    columnName: underscored,
    rowName: ({ name }) => underscored(name),
    number: (value) => value.toExponential(12).replace(/e([+-])(\d)$/, 'e$10$2'),
    marksIntegers: true,
    bounds: ({ integer, upper }) => {
      if (upper === undefined) return integer ? [['LO', 0]] : [];
      return integer && upper === 1 ? [['BV']] : [['UP', upper]];
    },
  },
  pyomo: {
    header: ['* Source:     Pyomo MPS Writer', '*', 'NAME unknown', 'OBJSENSE', ' MIN'],
    columnName: parenthesized,
    rowName: ({ name, type }) => `c_${type === 'E' ? 'e' : 'u'}_${parenthesized(name)}_`,
    number: String,
    marksIntegers: false,
    bounds: ({ integer, upper }) => {
      if (integer && upper === 1) return [['BV']];
      return [
        [integer ? 'LI' : 'LO', 0],
        [integer ? 'UI' : 'UP', upper ?? 1e21],
      ];
    },
  },
  jump: {
    header: ['NAME'],
    columnName: (name) => name,
    rowName: ({ name }) => name,
    number: String,
    marksIntegers: true,
    bounds: ({ integer, upper }) => {
      if (integer && upper === 1) return [['BV']];
      return [[integer ? 'LI' : 'LO', 0], upper === undefined ? ['PL'] : ['UP', upper]];
    },
  },
} satisfies Record<string, Habits>;

export type Dialect = keyof typeof HABITS;

export function writeMps(
  dialect: Dialect,
  columns: readonly PlainColumn[],
  rows: readonly PlainRow[],
): string {
  const { header, columnName, rowName, number, marksIntegers, bounds }: Habits = HABITS[dialect];
  const line = (type: string, owner: string, name: string, value?: number): string =>
    ` ${type.padEnd(2)} ${owner.padEnd(8)}  ${name.padEnd(8)}  ${value === undefined ? '' : number(value)}`.trimEnd();
  const columnLines = ({ name, cost, integer }: PlainColumn): string[] => {
    const lines = rows
      .filter(({ entries }) => entries[name])
      .map((row) => line('', columnName(name), rowName(row), row.entries[name]))
      .concat(line('', columnName(name), 'OBJ', cost));
    const marker = (word: string): string => `    MARK      'MARKER'                 '${word}'`;
    return integer && marksIntegers ? [marker('INTORG'), ...lines, marker('INTEND')] : lines;
  };
  return [
    ...header,
    'ROWS',
    ' N  OBJ',
    ...rows.map((row) => ` ${row.type}  ${rowName(row)}`),
    'COLUMNS',
    ...columns.toSorted((a, b) => a.name.localeCompare(b.name, 'en')).flatMap(columnLines),
    'RHS',
    ...rows.map((row) => line('', 'RHS', rowName(row), row.side)),
    'BOUNDS',
    ...columns.flatMap((column) =>
      bounds(column).map(([type, value]) => line(type, 'BND', columnName(column.name), value)),
    ),
    'ENDATA\n',
  ].join('\n');
}
