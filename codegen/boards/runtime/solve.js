/* global kernel, api, PARAMETERS */
var parameters = kernel.ram.parameters;
var latest = { values: kernel.ram.values, action: kernel.ram.action };

// A typed array would take null, or an empty text, for a true reading of zero.
function store(index, value) {
  parameters[index] = typeof value === 'number' || typeof value === 'boolean' ? +value : NaN;
}

function storeAll(start, values, count) {
  for (var i = 0; i < count; i++) store(start + i, values[i]);
}

// The kernel gives a huge number where there is none.
function cost(value) {
  return value > -1e29 && value < 1e29 ? value : NaN;
}

var STATUSES = ['optimal', 'feasible', 'fallback', 'infeasible', 'bad-input'];

/** The last step's result. It is always the same object: copy what must outlast the next step. */
api.result = function () {
  var state = kernel.state;
  latest.status = STATUSES[state.status];
  latest.objective = cost(state.objective);
  latest.bound = cost(state.bound);
  latest.cutBound = cost(state.cutBound);
  latest.pivots = state.pivots;
  latest.work = state.work;
  return latest;
};

/** One step, on all the parameters. */
api.solve = function (values) {
  if (api.running) throw new Error('Stop the loop first');
  if (values.length !== PARAMETERS) throw new Error('Give ' + PARAMETERS + ' parameters');
  if (values instanceof Float32Array) parameters.set(values);
  else storeAll(0, values, PARAMETERS);
  kernel.step();
  return api.result();
};

// Until the first step, the result is the safe action.
kernel.state.status = 2;
kernel.state.objective = kernel.state.bound = kernel.state.cutBound = NaN;
kernel.fallBack();
api.result();
