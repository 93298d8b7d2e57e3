/**
 * The library's side of `./preload`. A forwarder calls whatever its slot holds, so a module that has
 * kept the forwarder follows a patch of the slot. The two share only these symbols, since they are
 * separate bundles.
 */

const SLOT = Symbol.for("@testcase/testcase/forwarder");

interface ForwarderSlot {
  /** The forwarder itself. A wrapper around it inherits the slot, but is not it. */
  readonly forwarder: unknown;
  readonly real: unknown;
  target: unknown;
}

function slotOf(value: unknown): ForwarderSlot | undefined {
  const slot = typeof value === "function" ? Reflect.get(value, SLOT) as ForwarderSlot : undefined;
  return slot?.forwarder === value ? slot : undefined;
}

/** The function that a forwarder stands for, or else the value itself. */
export function withoutForwarder<T>(value: T): T {
  return (slotOf(value)?.real ?? value) as T;
}

/** The property to patch in place of this one, so that those who kept its function follow. */
export function placeToPatch(object: object, key: PropertyKey): [object, PropertyKey] {
  const slot = slotOf(Reflect.get(object, key));
  if (slot) requireEarlyPreload();
  return slot ? [slot, "target"] : [object, key];
}

const isPreloaded = (): boolean => SLOT in globalThis;
const wasPreloaded = isPreloaded();

/** Whatever was imported before `./preload` has kept the real functions, and nothing can tell which. */
export function requireEarlyPreload(): void {
  if (wasPreloaded || !isPreloaded()) return;
  throw new Error(
    `"@testcase/testcase/preload" was imported after other modules, which may have kept the real ` +
      `fetch or timers by then. Make it the first import of the file, or give it to the runner: ` +
      `--preload for Deno and Bun, --import for Node, setupFiles for Vitest.`,
  );
}
