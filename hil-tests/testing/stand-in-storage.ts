/** Espruino's Storage as a log of files in flash: an erased one takes room until it is compacted. */
interface File {
  name: string | null;
  bytes: Buffer;
}

const ERASED = 0xff;
const HEADER_BYTES = 32;

const roomOf = (files: File[]) =>
  files.reduce((sum, { bytes }) => sum + HEADER_BYTES + ((bytes.length + 3) & ~3), 0);

export class StandInStorage {
  #files: File[] = [];
  readonly #capacity: number;
  /** Called before each write. It may change the bytes, as worn flash does, or throw. */
  beforeWrite = (_name: string, _bytes: Buffer) => {};

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  #find(name: string) {
    return this.#files.find((file) => file.name === name);
  }

  /** Where the file with those contents starts, from the start of Storage. */
  offsetOf(contents: string) {
    const index = this.#files.findIndex(({ name }) => name && this.read(name) === contents);
    return index < 0 ? null : roomOf(this.#files.slice(0, index)) + HEADER_BYTES;
  }

  list() {
    return this.#files.flatMap(({ name }) => name ?? []);
  }

  read(name: string, offset = 0, length = Infinity) {
    return this.#find(name)?.bytes.toString('latin1', offset, offset + length);
  }

  erase(name: string) {
    const file = this.#find(name);
    if (file) file.name = null;
  }

  compact() {
    this.#files = this.#files.filter(({ name }) => name);
  }

  getStats() {
    const fileBytes = roomOf(this.#files.filter(({ name }) => name));
    const used = roomOf(this.#files);
    return { freeBytes: this.#capacity - used, fileBytes, trashBytes: used - fileBytes };
  }

  #create(name: string, size: number) {
    this.erase(name);
    const file = { name, bytes: Buffer.alloc(size, ERASED) };
    if (roomOf([file]) > this.getStats().freeBytes) this.compact();
    if (roomOf([file]) <= this.getStats().freeBytes) this.#files.push(file);
  }

  write(name: string, text: string, offset = 0, size = text.length) {
    if (offset === 0) this.#create(name, size);
    const target = this.#find(name)?.bytes.subarray(offset, offset + text.length);
    if (!target) throw new Error('Unable to find or create file');
    if (target.length < text.length) throw new Error('Too much data for file size');
    if (target.some((byte) => byte !== ERASED)) {
      throw new Error('File already written with different data');
    }
    const bytes = Buffer.from(text, 'latin1');
    this.beforeWrite(name, bytes);
    bytes.copy(target);
    return true;
  }
}
