import { DevnodeError, messageOf } from "../support/errors.js";
import { lazyRequire } from "../support/lazy.js";

const croner = lazyRequire<typeof import("croner")>("croner");

export interface CronSchedule {
  /** The first tick after an instant, both in Unix seconds; undefined if none ever comes. */
  next(after: number): number | undefined;
}

/**
 * Reads an interval in UTC. Five fields start with the minute; six or seven with the second. Day of month and day of
 * week must both match. Throws a `DevnodeError` that names what is malformed.
 */
export function parseCron(text: string): CronSchedule {
  const refuse = (reason: string) => new DevnodeError("invalid_cron", `The cron "${text}" is malformed: ${reason}`);
  const fields = text.trim().split(/\s+/);
  if (!/^@\w+$/.test(text) && (fields.length < 5 || fields.length > 7)) {
    throw refuse(`it has ${fields.length} field${fields.length === 1 ? "" : "s"}, and needs 5, 6 or 7`);
  }
  // Croner would read text with a colon as a date.
  if (text.includes(":")) throw refuse('":" has no meaning in a cron');
  const pattern = text === "@minutely" ? "* * * * *" : text === "@secondly" ? "* * * * * *" : fields.join(" ");
  try {
    const cron = new (croner().Cron)(pattern, { utcOffset: 0, domAndDow: true, sloppyRanges: true });
    return {
      next(after) {
        const date = cron.nextRun(new Date(after * 1000));
        return date ? date.getTime() / 1000 : undefined;
      },
    };
  } catch (error) {
    throw refuse(messageOf(error).replace(/^CronPattern: /, ""));
  }
}
