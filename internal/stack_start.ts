/** Makes an error's stack start where the user called the library. */

type Callee = (...args: never[]) => unknown;

/** Where a call was made. Capturing is cheap: the text is only put together if it is read. */
export interface CallStack {
  stack?: string;
}

const errors = Error as {
  stackTraceLimit?: number;
  prepareStackTrace?(error: unknown, frames: StackFrame[]): unknown;
  captureStackTrace?(target: object, callee?: Callee): void;
};

/**
 * The stack above the running call of `callee`. JavaScriptCore drops the frame of a function that
 * ends in a tail call, so `callee` must not reach this through one.
 */
export function callStack(callee: Callee): CallStack {
  const site = new Error();
  errors.captureStackTrace?.(site, callee);
  return site;
}

/** The part of V8's call site that Bun has too. */
interface StackFrame {
  getFileName(): string | null | undefined;
  getFunctionName(): string | null | undefined;
}

/**
 * The `count` frames above the running call of `callee`. That is several times faster than a stack's
 * text, for which the runtime reads source maps. Undefined while the runtime formats another stack.
 */
export function framesAbove(callee: unknown, count: number): StackFrame[] | undefined {
  const { stackTraceLimit, prepareStackTrace } = errors;
  const holder: { stack?: unknown } = {};
  errors.stackTraceLimit = count;
  errors.prepareStackTrace = (_, frames) => frames;
  try {
    errors.captureStackTrace?.(holder, callee as Callee);
    return Array.isArray(holder.stack) ? holder.stack : undefined;
  } finally {
    errors.stackTraceLimit = stackTraceLimit;
    errors.prepareStackTrace = prepareStackTrace;
  }
}

/** More than an HTTP client and this library put between the user's call and an error. */
const DEEP_STACK = 40;

/** Makes an error whose stack reaches the user's code, which the usual ten frames may not. */
export function withDeepStack<E extends Error>(make: () => E): E {
  const limit = errors.stackTraceLimit;
  errors.stackTraceLimit = Math.max(limit ?? 0, DEEP_STACK);
  try {
    return make();
  } finally {
    errors.stackTraceLimit = limit;
  }
}

/** Gives an error the frames of `site`, under its own name and current message. */
export function startStackAt<E extends Error>(error: E, site: CallStack): E {
  const frames = site.stack?.split("\n").filter((line) => /^\s+at /.test(line)) ?? [];
  error.stack = [`${error.name}: ${error.message}`, ...frames].join("\n");
  return error;
}

/**
 * Turns a `site` from `callStack` into a copy of `error`, which uses it up. Prefer this to
 * `startStackAt` for an error that a runner may print: Deno keeps frames apart from the stack's
 * text, and without them it prints a message of several lines twice.
 */
export function errorAt<E extends Error>(error: E, site: CallStack): E {
  const { stack } = startStackAt(error, site);
  Object.setPrototypeOf(site, Object.getPrototypeOf(error));
  for (const key of ["message", "cause", "actual", "expected", "errors"]) {
    const property = Object.getOwnPropertyDescriptor(error, key);
    if (property) Object.defineProperty(site, key, property);
  }
  site.stack = stack;
  return site as E;
}

/** The innermost frame of an error's stack, as in `at file:///a.ts:1:2`. */
export function firstFrame(error: Error): string | undefined {
  const { stack = "", message } = error;
  const frames = stack.slice(Math.max(stack.indexOf(message), 0) + message.length);
  return /^\s+(at .*)$/m.exec(frames)?.[1];
}
