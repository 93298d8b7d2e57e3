/**
 * The one way to make a property, of `globalThis` too, belong to a test. While any test has replaced
 * it, it is an accessor that asks whose code is running. Afterwards it is what it was.
 */

import { currentContext, processWide, type TestContext } from "./context.ts";

export interface ReplaceOptions {
  /** Called in place of an assignment to the property by the test's code. */
  onAssign?(): void;
  /** Called once no test replaces the property any more. */
  onRestore?(): void;
}

/** One test's value of a property. */
interface Own extends ReplaceOptions {
  value: unknown;
}

/** A property that one or more tests have replaced. */
class Patch {
  readonly owners = new Map<TestContext, Own>();
  readonly #object: object;
  readonly #key: PropertyKey;
  /** Undefined if the property is inherited, or is not there. */
  #original: PropertyDescriptor | undefined;
  #onRestore: (() => void) | undefined;

  constructor(object: object, key: PropertyKey) {
    // Runtimes load some globals on first use, and then define them anew.
    if (object === globalThis) Reflect.get(object, key);
    this.#object = object;
    this.#key = key;
    this.#original = Object.getOwnPropertyDescriptor(object, key);
    const [get, set] = [this.#get.bind(this), this.#set.bind(this)];
    Object.defineProperty(object, key, {
      configurable: true,
      enumerable: this.#original?.enumerable ?? false,
      get() {
        return get(this);
      },
      set(value) {
        set(this, value);
      },
    });
  }

  add(context: TestContext, own: Own): void {
    this.#onRestore ??= own.onRestore;
    this.owners.set(context, own);
  }

  /** Answers whether that was the last. */
  remove(context: TestContext): boolean {
    if (!this.owners.delete(context) || this.owners.size > 0) return false;
    // The test may have frozen the object. The accessor then stays, and gives the original.
    if (this.#original) Reflect.defineProperty(this.#object, this.#key, this.#original);
    else Reflect.deleteProperty(this.#object, this.#key);
    this.#onRestore?.();
    return true;
  }

  #get(receiver: unknown): unknown {
    const own = this.owners.get(currentContext()!);
    if (own) return own.value;
    const original = this.#original;
    if (original) return "value" in original ? original.value : original.get?.call(receiver);
    return Reflect.get(Object.getPrototypeOf(this.#object) ?? {}, this.#key, receiver);
  }

  #set(receiver: object, value: unknown): void {
    const own = this.owners.get(currentContext()!);
    const original = this.#original;
    const plain = { value, writable: true, enumerable: true, configurable: true };
    const isInherited = Object.prototype.isPrototypeOf.call(this.#object, receiver);
    if (own && !isInherited) {
      if (own.onAssign) own.onAssign();
      else own.value = value;
    } else if (original?.set) original.set.call(receiver, value);
    else if (isInherited) Object.defineProperty(receiver, this.#key, plain);
    else if (!original) this.#original = plain;
    else if (original.writable) original.value = value;
  }
}

/**
 * Gives the code of one attempt a value of its own for a property, until the attempt ends. Throws a
 * `TypeError` if the property cannot be redefined.
 */
export function replace(
  context: TestContext,
  object: object,
  key: PropertyKey,
  value: unknown,
  options: ReplaceOptions = {},
): void {
  const all = (processWide.patches ??= new WeakMap()) as WeakMap<object, Map<PropertyKey, Patch>>;
  const patches = all.get(object) ?? new Map<PropertyKey, Patch>();
  const patch = patches.get(key) ?? new Patch(object, key);
  all.set(object, patches.set(key, patch));
  patch.add(context, { ...options, value });
  (context.undos ??= []).push(() => patch.remove(context) && patches.delete(key));
}
