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

export interface Workspace {
  readonly fields: readonly Field[];
  readonly bytes: number;
}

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

/**
 * Scalars come first and long arrays last: a Thumb instruction holds only a short offset, and a
 * typed array's view on Espruino only 16 bits of one. C has no empty array, so such a field takes
 * one element.
 */
export function layOut(memory: Memory, lengths: Readonly<Record<string, number>>): Workspace {
  const isPrivate = ({ name }: Member): number => Number(!PUBLIC_ARRAYS.includes(name));
  const arrays = memory.ram
    .map((member) => ({ ...member, length: lengths[member.name] }))
    .sort(
      (a, b) =>
        isPrivate(a) - isPrivate(b) || bytesOf(a.storage, a.length) - bytesOf(b.storage, b.length),
    );
  let end = 0;
  const alignedEnd = (alignment: number): number => Math.ceil(end / alignment) * alignment;
  const scalars = memory.state.map((member) => ({ ...member, length: null }));
  const fields = [...scalars, ...arrays].map((member) => {
    const offset = alignedEnd(bytesOf(member.storage, 1));
    end = offset + bytesOf(member.storage, member.length || 1);
    return { ...member, offset };
  });
  return { fields, bytes: alignedEnd(bytesOf('Float32', 1)) };
}
