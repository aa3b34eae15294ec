/** The last of 1 to `count` that passes a test which only the first ones pass; 0 if none does. */
export function bisect(count: number, passes: (position: number) => boolean): number {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (passes(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}
