/* global E, require */
/* exported loadNative */
/** The Thumb code in Storage, with a workspace for it. */
function loadNative(file, checksum, workspaceBytes) {
  var code = require('Storage').read(file);
  if (!code || E.CRC32(code) ^ checksum)
    throw new Error(file + ' is missing or from another build');
  // Code cannot run from SPI flash.
  if (!E.getAddressOf(code, true)) code = E.toFlatString(code);
  var memory = new ArrayBuffer(workspaceBytes);
  if (!code || !E.getAddressOf(memory, true)) throw new Error('Not enough RAM in one piece');

  // Compacting Storage moves the code, and E.defrag() the workspace: no address is trusted twice.
  function entry(offset) {
    var base, call;
    return function () {
      if (base !== E.getAddressOf(code, true)) {
        base = E.getAddressOf(code, true);
        // The lowest bit of the address says that this is Thumb code.
        call = E.nativeCall(base + offset + 1, 'void(int)');
      }
      call(E.getAddressOf(memory, true));
    };
  }
  return { memory: memory, entry: entry };
}
