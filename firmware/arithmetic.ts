import { LARGEST_WHOLE } from './constants.ts';
import { abs, type Float, truncate } from './intrinsics.ts';

export function min(first: Float, second: Float): Float {
  return first < second ? first : second;
}

export function max(first: Float, second: Float): Float {
  return first > second ? first : second;
}

/** NaN becomes `lowest`. */
export function clamp(value: Float, lowest: Float, highest: Float): Float {
  return min(max(value, lowest), highest);
}

/** NaN and numbers too large to have a fraction come back as they are. */
export function floor(value: Float): Float {
  if (!(abs(value) < LARGEST_WHOLE)) return value;
  const whole: Float = truncate(value);
  return whole > value ? whole - 1.0 : whole;
}

export function nearestWhole(value: Float): Float {
  const below: Float = floor(value);
  return value - below < 0.5 ? below : below + 1.0;
}
