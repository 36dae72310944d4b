/** A program with each construct of the subset, and the places where its targets differ. */

export const CHANGES = {
  size: { values: 30 },
  table: {
    real: Float32Array.of(0.1, NaN, Infinity, -Infinity, 1e-45, 3.4028235e38, 7.038531e-26, -0),
    whole: Int32Array.of(-70000, 2 ** 31 - 1),
  },
};

export const SOURCE = `
const BIG: Float = 4294967296.0;
const LAST: Int = size.count - 1;

function put(value: Float): void {
  ram.values[state.limit] = value;
  state.limit++;
}

function putTruth(truth: boolean): void {
  put(truth ? 1 : 0);
}

function round(double: Float, unused: Int): Int {
  const end: Int = truncate(double);
  if (size.none > 0) return unused;
  return end;
}

function isOdd(long: Int): boolean {
  return (long & 1) === 1;
}

function loops(start: Int): Float {
  let total: Float = 0;
  let limit: Int = 6;
  // The limit moves while the loop runs. A comment may end in a backslash \\
  // @bound 6
  for (let i: Int = 0; i < limit; i++) {
    limit--;
    total += 100;
  }
  for (let i: Int = 0; i < size.count; i++) {
    if (isOdd(i + start)) continue;
    else if (i === LAST) break;
    const total_: Float = i;
    for (let i: Int = 0; i < 2; i++) total += total_ + i;
  }
  while (affords()) {
    spend(size.count * 3);
    if (state.work > 80) continue;
    total -= 0.5;
  }
  return total;
}

export function step(): void {
  const { parameters, flag, end: ends } = ram;
  const { real } = table;
  state.work = 0;
  state.limit = 0;
  const x: Float = parameters[0];
  const n: Int = round(parameters[1], 0);
  const spare: Int = n;
  if (size.none > 0) put(spare);
  for (let k: Int = 0; k < 8; k++) put(real[k]);
  put(table.whole[0] + (table.whole[1] - 2147483647));
  put(n);
  put(-(-x) - -1.5 - (x - 2) * -x);
  put(x / 4 / 2 + 1 / (4.0 / x));
  put(n / 2.0);
  put(((n & 3) << 2 + 1) & 24);
  put(abs(x) * (x > 0 ? 2 : n > 0 ? 3 : 0.5));
  const power: Float = 1073741824;
  put(BIG * BIG * BIG + power * power * power * 64);
  putTruth(real[1] < x || real[1] >= x || real[1] === real[1]);
  putTruth(!(real[1] <= x) && real[1] !== x);
  putTruth(x > 0 || n > 0 && x > 9);
  putTruth(!isOdd(n) === x > 0);
  putTruth(x > 0 ? false : true);
  putTruth(table.byte[n & 1] >= 0 && table.byte[n & 1] < 300);
  flag[1] = n;
  flag[1] *= -2;
  ends[2] = 1000 * n;
  ends[2]--;
  put(flag[1] + ends[2]);
  let scaled: Float = x;
  scaled /= 8;
  {
    const scaled: Float = 3;
    put(scaled);
  }
  put(scaled);
  put(loops(n));
  put(x < Infinity ? -Infinity : NaN);
}`;
