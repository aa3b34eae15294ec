// What aeSwap's farms should pay, worked out in integers of 10^-8 with none of devnode's code.
// Every step is floored to 8 places, as the contract language does.

export const UNIT = 100_000_000n;
export const HOUR = 3600;
export const DAY = 24 * HOUR;

const times = (a, b) => (a * b) / UNIT;
const over = (a, b) => (BigInt(a) * UNIT) / BigInt(b);

/** The plain farm pays what it holds evenly over the time that is left. */
export function plainFarmReward({ held, since, now, end }) {
  return now >= end ? held : times(held, over(now - since, end - since));
}

const LOCK_DAYS = [0, 7, 30, 90, 180, 365, 730, 1095];
const WEIGHTS = [0n, 13n, 24n, 43n, 77n, 139n, 251n, 453n].map((thousandths) => (thousandths * UNIT) / 1000n);
const PAID_BY_YEAR_END = [45_000_000n, 67_500_000n, 78_750_000n, 87_500_000n].map((uco) => uco * UNIT);
export const PLANNED_REWARDS = PAID_BY_YEAR_END.at(-1);

/**
 * The locked farm shares a yearly budget hour by hour, by amount and by the weight of the lock that is left.
 * This model holds for deposits that are never on one level together, and ends before the farm's last hour.
 */
export class LockedFarm {
  deposits = new Map();
  #allotted = 0n;
  #reckonedUntil;

  /** `held` may be more than the plan; the surplus is given away over the farm's life. */
  constructor({ start, end, held }) {
    Object.assign(this, { start, end, surplus: held - PLANNED_REWARDS });
    this.#reckonedUntil = start;
  }

  lock(owner, amount, level, now) {
    this.deposits.set(owner, { amount, level, reward: 0n, end: now - (now % HOUR) + LOCK_DAYS[level] * DAY });
  }

  /** Takes an owner's reward out. */
  pay(owner) {
    const deposit = this.deposits.get(owner);
    const { reward } = deposit;
    deposit.reward = 0n;
    return reward;
  }

  /** What one call to the farm does at `now`. */
  reckon(now) {
    const hours = Math.floor((now - this.#reckonedUntil) / HOUR);
    if (hours < 1) return;
    const giveaway = times(times(this.surplus, over(hours * HOUR, this.end - this.#reckonedUntil)), over(1, hours));
    for (let hour = 0; hour < hours; hour++) this.#shareHour(giveaway);
  }

  #shareHour(giveaway) {
    const locked = [...this.deposits.values()].filter(({ level }) => level > 0);
    if (locked.length === 0) return;
    const year = Math.floor((this.#reckonedUntil - this.start) / (365 * DAY));
    const secondsLeft = this.start + (year + 1) * 365 * DAY - this.#reckonedUntil;
    const budget = times(PAID_BY_YEAR_END[year] - this.#allotted, over(HOUR, secondsLeft)) + giveaway;
    const weightOf = ({ amount, level }) => times(amount, WEIGHTS[level]);
    const total = locked.reduce((sum, deposit) => sum + weightOf(deposit), 0n);
    this.#allotted += budget;
    this.#reckonedUntil += HOUR;
    for (const deposit of locked) {
      deposit.reward += times(over(weightOf(deposit), total), budget);
      if (deposit.end - LOCK_DAYS[deposit.level - 1] * DAY <= this.#reckonedUntil) deposit.level--;
    }
  }
}
