// The fast path. A float of at most 8 places is an integer count of 10^-8, which a double holds exactly, and none of
// these results reaches 28 digits. Each function gives NaN where it cannot be exact.

const SCALE = 1e8;
/** Below 2^26 doubles lie less than 10^-8 apart, so the one 8-place decimal that rounds to a float is its spelling. */
const LIMIT = 2 ** 26;

function scale(value: number): number {
  const units = Math.round(value * SCALE);
  return Math.abs(value) < LIMIT && units / SCALE === value ? units : Number.NaN;
}

function unscale(units: number): number {
  // Adding zero drops the sign of a negative zero.
  return Math.abs(units) < 9e15 ? units / SCALE + 0 : Number.NaN;
}

/** `a * b - c * d`, exact whenever it fits 31 bits, however large the products are. */
function smallDifference(a: number, b: number, c: number, d: number): number {
  return (Math.imul(a, b) - Math.imul(c, d)) | 0;
}

export function addScaled(a: number, b: number): number {
  return unscale(scale(a) + scale(b));
}

export function multiplyScaled(a: number, b: number): number {
  const left = scale(a);
  const right = scale(b);
  // The estimate is within three units, so what it leaves over is small.
  const estimate = Math.floor((left * right) / SCALE);
  return unscale(estimate + Math.floor(smallDifference(left, right, estimate, SCALE) / SCALE));
}

export function divideScaled(a: number, b: number): number {
  const dividend = b < 0 ? -scale(a) : scale(a);
  const divisor = Math.abs(scale(b));
  const whole = Math.trunc(dividend / divisor);
  if (!(Math.abs(whole) < LIMIT)) return Number.NaN;
  const rest = dividend - whole * divisor;
  const places = (rest * SCALE) / divisor;
  const nearest = Math.round(places);
  // So near a whole number, rounding may have put the estimate on the wrong side of it.
  const isBelow =
    Math.abs(places - nearest) < 1e-7 ? smallDifference(rest, SCALE, nearest, divisor) < 0 : places < nearest;
  return unscale(whole * SCALE + (isBelow ? nearest - 1 : nearest));
}
