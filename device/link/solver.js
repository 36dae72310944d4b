/* global E, Modules, getTime, global, require */
/* exported prepare */
/** Tells what a stored module is. If it is the one expected, stops its loop and solves with it. */
function prepare(name, id) {
  if (Modules.getCached().indexOf(name) < 0 && !require('Storage').read(name)) return null;
  var kerf = require(name);
  var about = kerf.about();
  about.running = kerf.running === true;
  if (about.id !== id) return about;
  if (about.running) kerf.stop();

  function bytes(numbers) {
    return numbers.length ? E.toString(new Uint8Array(numbers.buffer)) : '';
  }

  global.KERF1.solve = function (payload) {
    var parameters = payload ? new Float32Array(E.toUint8Array(payload).buffer) : [];
    var start = getTime();
    var result = kerf.solve(parameters);
    var seconds = getTime() - start;
    var status = ['optimal', 'feasible', 'fallback', 'infeasible', 'bad-input'].indexOf(
      result.status,
    );
    return (
      bytes(new Int32Array([status, result.pivots, result.work])) +
      bytes(new Float32Array([result.objective, result.bound, result.cutBound, seconds])) +
      bytes(new Float32Array(result.values)) +
      bytes(new Float32Array(result.action))
    );
  };
  return about;
}
