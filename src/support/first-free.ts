/** The first number from `start` that is not taken, where those taken come first. It leaps, for a slow `isTaken`. */
export function firstFree(start: number, isTaken: (index: number) => boolean): number {
  let free = start;
  for (let leap = 1; isTaken(free); leap *= 2) free = start + leap;
  let taken = start + Math.floor((free - start) / 2) - 1;
  while (free - taken > 1) {
    const middle = Math.floor((free + taken) / 2);
    if (isTaken(middle)) taken = middle;
    else free = middle;
  }
  return free;
}
