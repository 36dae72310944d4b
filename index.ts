/** Kerf as a library. Everything exported here is public; nothing else is. */
export { defineModel, instantiate } from './model/declare/index.ts';
export type {
  Condition,
  Expression,
  History,
  ModelBuilder,
  ModelDefinition,
  Operand,
  State,
} from './model/declare/index.ts';
export { InputError, ToolError } from './model/errors.ts';
export { type Random, seededRandom } from './model/random.ts';
