/** The base of every error that devnode raises on purpose. `code` is stable; `message` names the cause. */
export class DevnodeError extends Error {
  /** False for an outcome that is as usual as success: a stack takes longer to note than a contract does to run. */
  static readonly hasStack: boolean = true;
  declare readonly code: string;

  constructor(code: string, message: string, options?: ErrorOptions) {
    const limit = Error.stackTraceLimit;
    if (!new.target.hasStack) Reflect.set(Error, "stackTraceLimit", 0);
    super(message, options);
    if (!new.target.hasStack) Reflect.set(Error, "stackTraceLimit", limit);
    this.code = code;
    this.name = new.target.name;
  }
}

export function messageOf(error: unknown): string {
  return isError(error) ? error.message : String(error);
}

/** The `code` of an error of Node.js or SQLite. Under Jest these come from another realm, so `instanceof` fails. */
export function codeOf(error: unknown): string | undefined {
  const { code } = Object(error) as { code?: unknown };
  return typeof code === "string" ? code : undefined;
}

/** Whether a call to the operating system failed. */
export function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return isError(error) && "syscall" in error;
}

/** Also true of an error from another realm. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || Object.prototype.toString.call(value) === "[object Error]";
}
