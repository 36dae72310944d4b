/** A controller whose every action can be worked out by hand, and that shows its own memory. */
import { defineModel, instantiate } from '../../model/declare/index.ts';
import { untrained } from './engines.ts';

/**
 * The pump delivers the demand, which it cannot above 3. The action `runs` is the number of earlier
 * steps in which it was on. The safe action is a flow of 0.5, with `runs` at 99.
 */
const pump = defineModel({
  name: 'pump',
  settings: { period: 1 },
  build(m, { period }) {
    const level = m.state('level', { min: 0, max: 20, initial: 5 });
    const count = m.memory('count', { min: 0, max: 50, integer: true, initial: 0 });
    const demand = m.forecast('demand', { length: 2, min: 0, max: 8 });
    const flow = m.continuous('flow', { length: 2, min: 0, max: 3, safe: 0.5 });
    const on = m.binary('on', { length: 2 });
    const runs = m.continuous('runs', { min: 0, max: 99, safe: 99 });
    level.evolves((now, t) => now.plus(flow[t]).minus(demand[t]));
    count.evolves((now, t) => now.plus(on[t]));
    m.onOff('pump', flow, on);
    m.require('now', flow[0].atLeast(demand[0]));
    m.require('next', flow[1].atLeast(demand[1]));
    m.require('runs', runs.equals(count.at(0)));
    m.minimize(m.sum(flow), m.sum(on));
    m.period(period);
    m.action('flow', flow[0]);
    m.action('runs', runs);
    m.sampler((random) => ({ demand: [random.uniform(0, 3), random.uniform(0, 3)] }));
  },
});

export function pumpController(period = 1) {
  return untrained(instantiate(pump, { period }), 100_000);
}
