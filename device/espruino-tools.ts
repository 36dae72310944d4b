/**
 * Espruino's own upload code, from the `espruino` package. The package's entry point also starts
 * its Bluetooth and WebRTC drivers, sets globals and prints as it goes, and its packets have no
 * checksum. So its utilities are loaded alone, and what they write travels in Kerf's frames.
 */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { runInNewContext } from 'node:vm';

interface Utilities {
  /** Statements that write a file to Storage, one to a line. `contents` has a byte to a character. */
  getUploadFileCode(fileName: string, contents: string): string;
  versionToFloat(version: string): number;
}

export function loadEspruinoTools(): Utilities {
  const filename = createRequire(import.meta.url).resolve('espruino/core/utils.js');
  const Espruino = { Core: {} as { Utils: Utilities } };
  runInNewContext(readFileSync(filename, 'utf8'), { Espruino }, { filename });
  return Espruino.Core.Utils;
}
