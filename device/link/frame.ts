/**
 * The frames of the wire protocol (docs/protocol.md). They travel as base64 through a console,
 * which acts on control characters and mixes in its own output.
 */
import { crc32 } from 'node:zlib';

export const REQUEST = { evaluate: 0, solve: 1 } as const;
export const REPLY = { done: 0, failed: 1, unprepared: 2 } as const;

export interface Frame {
  /** A reply repeats its request's. */
  readonly id: number;
  readonly kind: number;
  readonly payload: Buffer;
}

/** What a reader finds in the console's output. */
export type Received =
  | { readonly type: 'frame'; readonly frame: Frame }
  /** The device is listening, and the request that it got was damaged. */
  | { readonly type: 'refusal' }
  /** The device has no agent: it is new to us, or has been reset. */
  | { readonly type: 'absence' }
  | { readonly type: 'damage' }
  | { readonly type: 'text'; readonly line: string };

const REPLY_MARK = '@K';
export const ABSENCE = `${REPLY_MARK}?`;
const HEADER_BYTES = 5;
const CHECKSUM_BYTES = 4;
/** Several times the reply for the largest plan that a board can hold. */
export const MAX_LINE_LENGTH = 2 ** 17;

/** Line ends, and XON and XOFF, which a device may send in the middle of anything. */
const LINE_END = /[\r\n]/;
const FLOW_CONTROL = new RegExp(`[${String.fromCharCode(0x11, 0x13)}]`, 'g');

export function encodeFrame({ id, kind, payload }: Frame): string {
  const end = HEADER_BYTES + payload.length;
  const bytes = Buffer.alloc(end + CHECKSUM_BYTES);
  bytes.writeUInt32LE(id);
  bytes.writeUInt8(kind, HEADER_BYTES - 1);
  payload.copy(bytes, HEADER_BYTES);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, end)), end);
  return bytes.toString('base64');
}

function decodeFrame(text: string): Frame | null {
  const bytes = Buffer.from(text, 'base64');
  const end = bytes.length - CHECKSUM_BYTES;
  if (end < HEADER_BYTES || bytes.readUInt32LE(end) !== crc32(bytes.subarray(0, end))) return null;
  return {
    id: bytes.readUInt32LE(0),
    kind: bytes.readUInt8(HEADER_BYTES - 1),
    payload: bytes.subarray(HEADER_BYTES, end),
  };
}

function readLine(line: string): Received {
  const mark = line.lastIndexOf(REPLY_MARK);
  if (mark < 0) return { type: 'text', line };
  const text = line.slice(mark + REPLY_MARK.length);
  if (text === '') return { type: 'refusal' };
  if (line.endsWith(ABSENCE)) return { type: 'absence' };
  const frame = decodeFrame(text);
  return frame ? { type: 'frame', frame } : { type: 'damage' };
}

/** Splits a console's output into frames and text, in bounded memory whatever arrives. */
export class FrameReader {
  #unfinished = '';

  push(bytes: Buffer): Received[] {
    const lines = bytes.toString('latin1').replace(FLOW_CONTROL, '').split(LINE_END);
    lines[0] = this.#unfinished + lines[0];
    const kept = lines.map((line) => line.slice(-MAX_LINE_LENGTH));
    this.#unfinished = kept.pop() ?? '';
    return kept.filter((line) => line !== '').map(readLine);
  }
}
