/** Makes an error's stack start where the user called the library. */

type Callee = (...args: never[]) => unknown;

/** Where a call was made. Capturing is cheap: the text is only put together if it is read. */
export interface CallStack {
  stack?: string;
}

const errors = Error as {
  stackTraceLimit?: number;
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

/** The text of the `count` frames above the running call of `callee`. */
export function framesAbove(callee: Callee, count: number): string {
  const [holder, limit]: [CallStack, number] = [{}, errors.stackTraceLimit!];
  errors.stackTraceLimit = count;
  errors.captureStackTrace?.(holder, callee);
  errors.stackTraceLimit = limit;
  return String(holder.stack);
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
