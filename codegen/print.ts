/** The kernel of one controller, in the language of a target. */
import type { Image } from '../model/image.ts';
import { CPrinter } from './printers/c.ts';
import { JsPrinter } from './printers/js.ts';
import { type Kernel, specialize } from './specialize.ts';
import { bytesOf } from './storage.ts';

export type Language = 'c' | 'js' | 'lua';

export interface PrintedKernel {
  /** In C, what belongs in a header: `kerf_workspace` and the entry points. Otherwise empty. */
  readonly declarations: string;
  /** In JavaScript and Lua it declares one name, `kernel`: the entry points, `ram` and `state`. */
  readonly code: string;
  /** As C and typed arrays store them. */
  readonly workspaceBytes: number;
  readonly tableBytes: number;
}

export async function printCode(
  kernel: Kernel,
  language: Language,
  comments = true,
): Promise<string> {
  if (language === 'c') return new CPrinter(kernel, comments).code();
  if (language === 'js') return new JsPrinter(kernel, comments).code();
  const { LuaPrinter } = await import('./printers/lua.ts');
  return new LuaPrinter(kernel, comments).code();
}

export async function printKernel(
  image: Image,
  language: Language,
  { comments = true }: { readonly comments?: boolean } = {},
): Promise<PrintedKernel> {
  const kernel = specialize(image);
  return {
    declarations: language === 'c' ? new CPrinter(kernel, comments).declarations() : '',
    code: await printCode(kernel, language, comments),
    workspaceBytes: kernel.workspace.bytes,
    tableBytes: kernel.tables.reduce(
      (sum, { storage, values }) => sum + bytesOf(storage, values.length),
      0,
    ),
  };
}
