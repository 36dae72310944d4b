/** The totals of a closed loop, gathered step by step in constant memory. */
import { evaluate } from '../model/affine.ts';
import type { Entry } from '../model/model.ts';
import type { ControlModel } from '../model/plant.ts';
import { type Status, STATUSES } from '../model/step.ts';
import { placed, type State, statesOf } from './elements.ts';
import type { Tick } from './loop.ts';

/** A plan may break a row by this share of its scale, so a state as far out is on its limit. */
const LIMIT_TOLERANCE = 1e-4;

export interface StateSummary {
  name: string;
  unit?: string;
  lowest: number;
  highest: number;
  /** For a state with limits: the steps that end outside them, and the sum of how far. */
  outside?: { steps: number; total: number };
}

export interface Summary {
  steps: number;
  /** Seconds from one step to the next. */
  period: number;
  statuses: Record<Status, number>;
  /**
   * The objective's terms in the first element of each array variable, summed over the steps.
   * `null` where the objective is not a sum over steps of such terms.
   */
  cost: { total: number; byVariable: Record<string, number> } | null;
  states: StateSummary[];
  /** The dearest step, in the most exact unit that the engine counts. */
  worstStep: { step: number; amount: number; unit: Effort['unit'] };
}

export interface Effort {
  readonly amount: number;
  readonly unit: 'instructions' | 'work' | 'pivots';
}

export function effortOf({ step }: Tick): Effort {
  if (step.instructions !== undefined) return { amount: step.instructions, unit: 'instructions' };
  if (step.work !== undefined) return { amount: step.work, unit: 'work' };
  return { amount: step.pivots, unit: 'pivots' };
}

/** A cost on a state shows as θ in the objective's offset, and is spread over earlier actions. */
function stageCosts({ objective, variables }: ControlModel): { name: string; entry: Entry }[] {
  if (objective.offset.terms.length > 0) return [];
  const entries = new Map(objective.entries.map((entry) => [entry[0], entry]));
  return placed(variables).flatMap(({ block: { name, length }, start }) => {
    const entry = entries.get(start);
    return entry && length !== null ? [{ name, entry }] : [];
  });
}

function addState(summary: StateSummary, { position, limits }: State, tick: Tick): void {
  const value = tick.next[position];
  summary.lowest = Math.min(summary.lowest, tick.parameters[position], value);
  summary.highest = Math.max(summary.highest, tick.parameters[position], value);
  const [lower, upper] = limits;
  const distance = Math.max((lower ?? value) - value, value - (upper ?? value));
  const scale = Math.max(Math.abs(lower ?? 0), Math.abs(upper ?? 0), summary.highest);
  if (summary.outside && distance > LIMIT_TOLERANCE * scale) {
    summary.outside.steps++;
    summary.outside.total += distance;
  }
}

function hasLimits({ limits }: State): boolean {
  return limits.some((limit) => limit !== null);
}

function emptyState(state: State): StateSummary {
  const { unit } = state.parameter;
  return {
    name: state.name,
    ...(unit && { unit }),
    lowest: Infinity,
    highest: -Infinity,
    ...(hasLimits(state) && { outside: { steps: 0, total: 0 } }),
  };
}

export function summarizer(model: ControlModel): { add(tick: Tick): void; finish(): Summary } {
  const states = statesOf(model).filter((state) => state.isMeasured || hasLimits(state));
  const stages = stageCosts(model);
  const costs = stages.map(() => 0);
  const summary: Summary = {
    steps: 0,
    period: model.control.period,
    statuses: Object.fromEntries(STATUSES.map((status) => [status, 0])) as Summary['statuses'],
    cost: null,
    states: states.map(emptyState),
    worstStep: { step: 0, amount: -1, unit: 'pivots' },
  };
  const add = (tick: Tick): void => {
    summary.steps++;
    summary.statuses[tick.step.status]++;
    const values = tick.step.values ?? model.control.safe;
    stages.forEach(({ entry: [column, price] }, k) => {
      costs[k] += evaluate(price, tick.parameters) * values[column];
    });
    states.forEach((state, k) => addState(summary.states[k], state, tick));
    const effort = effortOf(tick);
    if (effort.amount > summary.worstStep.amount) {
      summary.worstStep = { step: tick.index, ...effort };
    }
  };
  const finish = (): Summary => {
    const total = costs.reduce((sum, cost) => sum + cost, 0);
    const byVariable = Object.fromEntries(stages.map(({ name }, k) => [name, costs[k]]));
    return { ...summary, cost: stages.length > 0 ? { total, byVariable } : null };
  };
  return { add, finish };
}
