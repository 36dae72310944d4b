import type { Engine, Step } from '../../model/step.ts';

/** For the tank: pumps `flow` at each step, has no plan where that is null, and keeps each θ. */
export function scriptedEngine(flowAt: (step: number) => number | null, keep = true) {
  const seen: (readonly number[])[] = [];
  let index = 0;
  const engine: Engine = {
    async solve(parameters): Promise<Step> {
      if (keep) seen.push(parameters);
      const flow = flowAt(index++);
      const common = { bound: 1, cutBound: 1, pivots: 2, work: 100 * (flow ?? 0) };
      if (flow === null) {
        return { status: 'fallback', objective: null, values: null, action: [0, 0], ...common };
      }
      const on = Number(flow > 0);
      const values = [flow, 0, on, 0, 0, 0];
      return { status: 'feasible', objective: 1.5, values, action: [flow, on], ...common };
    },
    close: async () => {},
  };
  return { ...engine, seen };
}
