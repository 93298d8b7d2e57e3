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

interface StackFrame {
  getFileName(): string | undefined;
  getFunctionName(): string | null;
}

/**
 * The `count` frames above the running call of `callee`, each as `name (file)`. Only for V8. It is
 * several times faster than a stack's usual text, for which the runtime reads source maps.
 */
export function framesAbove(callee: Callee, count: number): string {
  const { stackTraceLimit, prepareStackTrace } = errors;
  const holder: CallStack = {};
  errors.stackTraceLimit = count;
  errors.prepareStackTrace = (_, frames) =>
    frames.map((frame) => `${frame.getFunctionName()} (${frame.getFileName()})`).join("\n");
  try {
    errors.captureStackTrace?.(holder, callee);
    return String(holder.stack);
  } finally {
    Object.assign(errors, { stackTraceLimit, prepareStackTrace });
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
