/* global kernel, print, quit, INPUTS, PARAMETERS, VALUES, ACTIONS, STEPS */
// Follows a printed kernel, in ES5. Runs STEPS steps on the θ of INPUTS in turn, and prints the
// last reply of record.ts. All numbers move as their 32 bits, written in decimal.
(function () {
  var ram = kernel.ram;
  var state = kernel.state;
  var word = new Int32Array(1);
  var float = new Float32Array(word.buffer);
  function bits(value) {
    float[0] = value;
    return word[0];
  }

  var index;
  for (var step = 0; step < STEPS; step++) {
    var input = INPUTS[step % INPUTS.length];
    for (index = 0; index < PARAMETERS; index++) {
      word[0] = input[index];
      ram.parameters[index] = float[0];
    }
    kernel.step();
  }

  function reply() {
    var words = [state.status, bits(state.objective), bits(state.bound), bits(state.cutBound)];
    words.push(state.pivots, state.work);
    for (index = 0; index < VALUES; index++) words.push(bits(ram.values[index]));
    for (index = 0; index < ACTIONS; index++) words.push(bits(ram.action[index]));
    return words.join(' ');
  }
  var write = typeof print === 'function' ? print : console.log;
  write('kerf reply ' + reply());

  if (typeof process === 'object' && process.memory) {
    var memory = process.memory();
    write('kerf heap ' + memory.usage * memory.blocksize);
    quit();
  }
})();
