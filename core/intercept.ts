/**
 * Puts a wrapper in the place of a runtime's function, for all tests at once. The wrapper asks at
 * each call whose code is running. It is a plain value, so `stub` or another library can go on top.
 */

import { placeToPatch } from "../internal/forwarders.ts";
import { syncBuiltinImports } from "../internal/runtime.ts";
import { onEnd, runOutsideTests, type TestContext } from "./context.ts";
import { realProperty, setRealProperty } from "./patch.ts";

// deno-lint-ignore no-explicit-any -- Each wrapper knows the arguments of its own function.
export type AnyFunction = (...args: any[]) => any;

/** Is called in place of `real`. For code of a test that does not need it, it only calls `real`. */
// deno-lint-ignore no-explicit-any -- As above.
export type Around = (real: AnyFunction, self: any, args: any[]) => unknown;

/** One function to wrap. */
export class Interceptor {
  readonly #object: object;
  readonly #key: PropertyKey;
  readonly #wrap: (real: AnyFunction) => AnyFunction;
  #real: unknown;
  #wrapper: AnyFunction | undefined;
  /** For each wrapper, the property that it replaced. Another library may put back an old one. */
  readonly #originals = new WeakMap<object, PropertyDescriptor | undefined>();
  #place: [object, PropertyKey] | undefined;

  constructor(object: object, key: PropertyKey, wrap: (real: AnyFunction) => AnyFunction) {
    this.#object = object;
    this.#key = key;
    this.#wrap = wrap;
  }

  /** Call it outside tests, so that it does not read a test's stub. */
  install(): void {
    const [object, key] = this.#place = placeToPatch(this.#object, this.#key);
    const real = Reflect.get(object, key);
    if (typeof real !== "function" || this.#originals.has(real)) return;
    if (real !== this.#real) this.#wrapper = this.#wrap(this.#real = real);
    const original = realProperty(object, key);
    this.#originals.set(this.#wrapper!, original);
    const { enumerable = false, configurable = true } = original ?? {};
    setRealProperty(object, key, {
      value: this.#wrapper,
      writable: true,
      enumerable,
      configurable,
    });
  }

  /** If another library has put its own function on top, the wrapper stays underneath that. */
  uninstall(): void {
    const current = realProperty(...this.#place!)?.value;
    if (this.#originals.has(current)) {
      setRealProperty(...this.#place!, this.#originals.get(current));
    }
  }
}

/** Interceptors for the functions of an object. There are none if the runtime lacks the object. */
export function interceptors(
  object: object | undefined,
  keys: readonly PropertyKey[],
  around: Around,
): Interceptor[] {
  // A proxy keeps the function's name, length and own properties.
  const wrap = (real: AnyFunction): AnyFunction => new Proxy(real, { apply: around });
  return object ? keys.map((key) => new Interceptor(object, key, wrap)) : [];
}

export type Installable = Pick<Interceptor, "install" | "uninstall">;

const installed = new Set<InterceptorGroup>();

/** Wrappers that are put in place and taken away together. */
export class InterceptorGroup {
  readonly #list: () => Installable[];
  #members: Installable[] | undefined;
  readonly #added = new WeakSet<object>();
  #isKept = false;
  readonly #changesModules: boolean;
  readonly #users = new Set<TestContext>();

  /** `list` is called once, on first use, so it may load the runtime's modules. */
  constructor(list: () => Installable[], { changesModules = true } = {}) {
    this.#list = list;
    this.#changesModules = changesModules;
  }

  /** Puts the wrappers in place, at least until the attempt ends. */
  useIn(context: TestContext): void {
    if (!context.isRunning || this.#users.has(context)) return;
    this.#users.add(context);
    onEnd(context, () => this.#users.delete(context));
    if (installed.has(this)) return;
    this.#forEach((member) => member.install());
    installed.add(this);
  }

  /** Puts the wrappers in place for good. Call it again to wrap what another library has put on top. */
  keep(): void {
    this.#forEach((member) => member.install());
    this.#isKept = true;
    installed.add(this);
  }

  /**
   * Restores what no running test needs. Doing that after each attempt would cost more than a small
   * test does, so this is called only before a hook or a body runs, and at the end of a spec.
   */
  static removeUnused(): void {
    for (const group of installed) {
      if (group.#users.size > 0 || group.#isKept) continue;
      installed.delete(group);
      group.#forEach((member) => member.uninstall());
    }
  }

  /** Adds the methods of a prototype that is only reachable from an instance, unless it is known. */
  addFor(prototype: object, keys: readonly PropertyKey[], around: Around): void {
    if (this.#added.has(prototype)) return;
    this.#added.add(prototype);
    const members = interceptors(prototype, keys, around);
    this.#members!.push(...members);
    if (installed.has(this)) runOutsideTests(() => members.forEach((member) => member.install()));
  }

  #forEach(change: (member: Installable) => void): void {
    runOutsideTests(() => {
      (this.#members ??= this.#list()).forEach(change);
      if (this.#changesModules) syncBuiltinImports();
    });
  }
}
