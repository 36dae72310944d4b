/** How tables and the workspace are laid out in bytes. */
import type { Member, Memory, Storage } from './syntax.ts';

export const ARRAY_TYPES = {
  Uint8: Uint8Array,
  Int8: Int8Array,
  Uint16: Uint16Array,
  Int16: Int16Array,
  Int32: Int32Array,
  Float32: Float32Array,
} as const;

export type Range = readonly [least: number, most: number];

/** From the narrowest to the widest. */
export const INTEGER_RANGES = new Map<Storage, Range>([
  ['Uint8', [0, 2 ** 8 - 1]],
  ['Int8', [-(2 ** 7), 2 ** 7 - 1]],
  ['Uint16', [0, 2 ** 16 - 1]],
  ['Int16', [-(2 ** 15), 2 ** 15 - 1]],
  ['Int32', [-(2 ** 31), 2 ** 31 - 1]],
]);

export interface Table extends Member {
  readonly values: readonly number[];
}

export interface Field extends Member {
  readonly offset: number;
  /** `null` for a scalar. */
  readonly length: number | null;
}

interface Packed<T> {
  readonly fields: readonly (T & Field)[];
  readonly bytes: number;
}

export type Workspace = Packed<Unplaced>;

/** The arrays through which θ comes in and the result goes out. */
export const PUBLIC_ARRAYS = ['parameters', 'values', 'action'];

export function bytesOf(storage: Storage, length: number): number {
  return ARRAY_TYPES[storage].BYTES_PER_ELEMENT * length;
}

export function narrowestStorage(values: readonly number[]): Storage {
  for (const [storage, [least, most]] of INTEGER_RANGES) {
    if (values.every((value) => value >= least && value <= most)) return storage;
  }
  return 'Int32';
}

/** How far below and above its base GCC lets one Thumb instruction load a float. */
const REACH_BELOW = 252;
const REACH_ABOVE = 1020;

type Unplaced = Omit<Field, 'offset'>;

const WORD = 4;

/** The bytes after a field that bring the next to a whole word. C has no empty array. */
export const paddingOf = ({ storage, length }: Unplaced): number =>
  (WORD - (bytesOf(storage, length || 1) % WORD)) % WORD;

const bytesIn = (each: Unplaced): number =>
  bytesOf(each.storage, each.length || 1) + paddingOf(each);

export function pack<T extends Unplaced>(members: readonly T[]): Packed<T> {
  let bytes = 0;
  const fields = members.map((member) => {
    const offset = bytes;
    bytes += bytesIn(member);
    return { ...member, offset };
  });
  return { fields, bytes };
}

/**
 * Orders the members for Thumb code whose base register points at the first of `centre`. The arrays
 * of floats that gain most from it start within reach of that, and the rest follow, shortest first.
 */
export function arrange<T extends Unplaced>(
  centre: readonly T[],
  arrays: readonly T[],
  gainOf: (name: string) => number,
): [before: T[], after: T[]] {
  const [before, after]: T[][] = [[], [...centre]];
  const worth = (each: T): number => gainOf(each.name) / bytesIn(each);
  const floats = arrays.filter((each) => each.storage === 'Float32' && worth(each) > 0);
  for (const array of floats.sort((a, b) => worth(b) - worth(a))) {
    if (pack([...before, array]).bytes <= REACH_BELOW) before.unshift(array);
    else if (pack(after).bytes <= REACH_ABOVE && bytesIn(array) <= REACH_ABOVE) after.push(array);
  }
  const rest = arrays.filter((each) => !before.includes(each) && !after.includes(each));
  return [before, [...after, ...rest.sort((a, b) => bytesIn(a) - bytesIn(b))]];
}

export function reaches(base: number, offset: number): boolean {
  return offset >= base - REACH_BELOW && offset <= base + REACH_ABOVE;
}

/** Further bases, each of which brings the most gain within reach that those before it left. */
export function chooseBases(
  fields: readonly Field[],
  centre: number,
  gainOf: (name: string) => number,
): number[] {
  const bases = [centre];
  const floats = fields.filter(({ storage, length }) => storage === 'Float32' && length !== null);
  while (bases.length <= FAR_ADDRESSES.length) {
    const far = floats.filter(({ offset }) => !bases.some((base) => reaches(base, offset)));
    const gainAt = (base: number): number =>
      far.reduce((sum, { name, offset }) => sum + (reaches(base, offset) ? gainOf(name) : 0), 0);
    const [best] = far
      .map(({ offset }) => offset + REACH_BELOW)
      .sort((a, b) => gainAt(b) - gainAt(a));
    if (best === undefined) break;
    bases.push(best);
  }
  return bases.slice(1);
}

/** Thumb code and its workspace can move between calls, so each call works these out anew. */
export const TABLES_ADDRESS = 'tablesAddress';
export const FAR_ADDRESSES = ['farAddress', 'fartherAddress'];

/** The public arrays come first: a typed array's view on Espruino has only 16 bits of offset. */
export function layOut(
  memory: Memory,
  lengths: Readonly<Record<string, number>>,
  gainOf: (name: string) => number,
): Workspace {
  const arrays = memory.ram.map((member): Unplaced => ({
    ...member,
    length: lengths[member.name],
  }));
  const addresses = [TABLES_ADDRESS, ...FAR_ADDRESSES].map((name): Member => ({
    name,
    storage: 'Int32',
    comments: ['An address, in Thumb code.'],
  }));
  const scalars = [...addresses, ...memory.state].map((member) => ({ ...member, length: null }));
  const isPublic = ({ name }: Member): boolean => PUBLIC_ARRAYS.includes(name);
  const others = arrays.filter((each) => !isPublic(each));
  return pack([...arrays.filter(isPublic), ...arrange(scalars, others, gainOf).flat()]);
}
