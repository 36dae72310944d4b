/** The Espruino module, and the files that Storage holds for it. */
import { crc32 } from 'node:zlib';
import type { ProgramSettings } from './interface.ts';
import { printJavaScript } from './javascript.ts';
import { minify, runtime } from './source.ts';

export const STORAGE_NAMES = {
  /** What `require('kerf')` finds. It is stored last, so it stands for a whole controller. */
  entry: 'kerf',
  module: 'kerf.min.js',
  native: 'kerf.bin',
  plain: 'kerf.plain.js',
} as const;

/** Position-independent Thumb code, each entry `void f(void *workspace)`. */
export interface NativeKernel {
  readonly code: Uint8Array;
  readonly entries: Readonly<Record<'step' | 'fallBack' | 'advance' | 'restart', number>>;
  readonly workspaceBytes: number;
  readonly fields: Readonly<
    Record<
      string,
      { readonly offset: number; readonly length: number | null; readonly type: string }
    >
  >;
}

const SCALARS = ['status', 'objective', 'bound', 'cutBound', 'pivots', 'work'];
const WORD_BYTES = 4;

/** The FPU's access bits in the Cortex-M register CPACR. Only ARM builds tell their stack's end. */
const HAS_ARM_FPU = 'process.memory(false).stackEndAddress && peek32(0xe000ed88) & 0xf00000';

/** A function that gives the native kernel the shape of the plain one. */
function printNativeKernel({ code, entries, workspaceBytes, fields }: NativeKernel): string[] {
  // Espruino takes a view of length 0 to reach to the end of its buffer.
  const view = (name: string): string =>
    fields[name].length
      ? `new Float32Array(native.memory, ${fields[name].offset}, ${fields[name].length})`
      : 'new Float32Array(0)';
  const scalar = (name: string): string =>
    `${fields[name].type === 'Float32' ? 'floats' : 'integers'}[${fields[name].offset / WORD_BYTES}]`;
  return [
    runtime('native.js'),
    'function nativeKernel() {',
    `  var native = loadNative('${STORAGE_NAMES.native}', ${crc32(code) | 0}, ${workspaceBytes});`,
    '  var integers = new Int32Array(native.memory);',
    '  var floats = new Float32Array(native.memory);',
    `  var step = native.entry(${entries.step});`,
    '  var state = { pivots: 0, work: 0 };',
    '  return {',
    '    step: function () {',
    '      step();',
    ...SCALARS.map((name) => `      state.${name} = ${scalar(name)};`),
    '    },',
    `    fallBack: native.entry(${entries.fallBack}),`,
    `    advance: native.entry(${entries.advance}),`,
    `    restart: native.entry(${entries.restart}),`,
    '    ram: {',
    `      parameters: ${view('parameters')},`,
    `      values: ${view('values')},`,
    `      action: ${view('action')}`,
    '    },',
    '    state: state',
    '  };',
    '}',
    '',
  ];
}

/** The plain kernel is a printed one. With both, the module chooses when it loads. */
export type Kernels =
  | { readonly native: NativeKernel; readonly plain?: string }
  | { readonly native?: undefined; readonly plain: string };

function printKernelChoice({ native, plain }: Kernels): string {
  if (!native) return plain;
  const otherwise = plain
    ? `require('${STORAGE_NAMES.plain}')`
    : "(function () { throw new Error('Built for a Cortex-M4F'); })()";
  const choice = `var kernel = ${HAS_ARM_FPU}\n  ? nativeKernel()\n  : ${otherwise};\n`;
  return [...printNativeKernel(native), choice].join('\n');
}

export interface EspruinoProgram {
  /** The module with its names and comments, for people to read. */
  readonly readable: string;
  /** What the board needs in Storage, in the order to write it. */
  readonly stored: ReadonlyMap<string, Buffer>;
  /** With both kernels, what a chip that cannot run the native one needs in its place. */
  readonly spare: ReadonlyMap<string, Buffer>;
}

export function printEspruino(settings: ProgramSettings, kernels: Kernels): EspruinoProgram {
  const { native, plain } = kernels;
  const readable = printJavaScript(settings, printKernelChoice(kernels));
  const stored = new Map<string, Buffer>();
  if (native) stored.set(STORAGE_NAMES.native, Buffer.from(native.code));
  stored.set(STORAGE_NAMES.module, Buffer.from(minify(readable)));
  stored.set(STORAGE_NAMES.entry, Buffer.from(`module.exports=require("${STORAGE_NAMES.module}")`));
  const spare = new Map<string, Buffer>();
  if (native && plain) {
    const module = `module.exports = (function () {\n${plain}\nreturn kernel;\n})();`;
    spare.set(STORAGE_NAMES.plain, Buffer.from(minify(module)));
  }
  return { readable, stored, spare };
}
