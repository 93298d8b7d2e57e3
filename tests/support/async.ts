/** Lets the event loop turn. */
export function tick(ms = 0) {
  return new Promise<void>((resolve) => setTimeout(resolve, ms));
}

/** A promise that never settles. */
export function never() {
  return new Promise<never>(() => {});
}

/** Throws, where only an expression fits. */
export function raise(message: string): never {
  throw new Error(message);
}
