/**
 * Gives a test its own value of a property, of `globalThis` too. While any test has replaced it, the
 * property is an accessor that asks whose code is running. Afterwards it is what it was.
 */

import { currentContext, onEnd, type TestContext } from "./context.ts";
import { isForeignSpy } from "../internal/values/spies.ts";

export interface ReplaceOptions {
  /** Called in place of an assignment to the property by the test's code. */
  onAssign?(): void;
}

/** One test's value of a property. */
interface Replacement extends ReplaceOptions {
  value: unknown;
}

/** Under this key, the getter of a replaced property has its patch. */
const PATCH = Symbol("patch");

/** The properties that tests have replaced, by object. */
const patchesByObject = new WeakMap<object, Map<PropertyKey, Patch>>();

/** A property that one or more tests have replaced. */
class Patch {
  /** Undefined if the property is inherited, or is not there. */
  original: PropertyDescriptor | undefined;
  readonly #owners = new Map<TestContext, Replacement>();
  readonly #object: object;
  readonly #key: PropertyKey;
  readonly #accessor: PropertyDescriptor;

  constructor(object: object, key: PropertyKey) {
    // Runtimes load some globals on first use, and then define them anew.
    if (object === globalThis) Reflect.get(object, key);
    this.#object = object;
    this.#key = key;
    this.original = Object.getOwnPropertyDescriptor(object, key);
    const [get, set] = [this.#get.bind(this), this.#set.bind(this)];
    this.#accessor = {
      configurable: true,
      enumerable: this.original?.enumerable ?? false,
      get() {
        return get(this);
      },
      set(value) {
        set(this, value);
      },
    };
    Object.defineProperty(this.#accessor.get, PATCH, { value: this });
  }

  static behind(property: PropertyDescriptor | undefined): Patch | undefined {
    return property?.get && Object.getOwnPropertyDescriptor(property.get, PATCH)?.value;
  }

  get isInUse(): boolean {
    return this.#owners.size > 0;
  }

  /** The property as the running code has it. */
  get seen(): PropertyDescriptor | undefined {
    const own = this.#owners.get(currentContext()!);
    if (!own) return this.original && { ...this.original };
    return { ...dataProperty(own.value), enumerable: this.#accessor.enumerable };
  }

  add(context: TestContext, own: Replacement): void {
    this.#followForeignRestore();
    if (!this.#isInPlace) Object.defineProperty(this.#object, this.#key, this.#accessor);
    this.#owners.set(context, own);
  }

  remove(context: TestContext): void {
    if (!this.#owners.delete(context) || this.isInUse) return;
    this.#followForeignRestore();
    this.#restore();
  }

  get #isInPlace(): boolean {
    return Patch.behind(Object.getOwnPropertyDescriptor(this.#object, this.#key)) === this;
  }

  /** If another library has taken back a stub of its own that lay under ours, it must stay gone. */
  #followForeignRestore(): void {
    if (this.#isInPlace || !isForeignSpy(this.original?.value)) return;
    this.original = Object.getOwnPropertyDescriptor(this.#object, this.#key);
  }

  /** The test may have frozen the object. The accessor then stays, and gives the original. */
  #restore(): void {
    if (this.original) Reflect.defineProperty(this.#object, this.#key, this.original);
    else Reflect.deleteProperty(this.#object, this.#key);
  }

  #get(receiver: unknown): unknown {
    const own = this.#owners.get(currentContext()!);
    if (own) return own.value;
    // Another library stubbed on top of ours, and has put back what it found there.
    if (!this.isInUse && this.#isInPlace) this.#restore();
    const { original } = this;
    if (original) return "value" in original ? original.value : original.get?.call(receiver);
    return Reflect.get(Object.getPrototypeOf(this.#object) ?? {}, this.#key, receiver);
  }

  #set(receiver: object, value: unknown): void {
    const own = this.#owners.get(currentContext()!);
    const isHeir = Object.prototype.isPrototypeOf.call(this.#object, receiver);
    if (own && !isHeir) {
      if (own.onAssign) own.onAssign();
      else own.value = value;
      return;
    }
    const real = this.original ?? inheritedProperty(this.#object, this.#key);
    if (real?.set) real.set.call(receiver, value);
    else if (real && !real.writable) return;
    else if (isHeir) Object.defineProperty(receiver, this.#key, dataProperty(value));
    else this.original = { ...this.original ?? dataProperty(value), value };
  }
}

function dataProperty(value: unknown): PropertyDescriptor {
  return { value, writable: true, enumerable: true, configurable: true };
}

function inheritedProperty(object: object, key: PropertyKey): PropertyDescriptor | undefined {
  const parent = Object.getPrototypeOf(object);
  return parent ? realProperty(parent, key) ?? inheritedProperty(parent, key) : undefined;
}

/** An own property as the running code has it: where this test replaced it, a plain value. */
export function seenProperty(object: object, key: PropertyKey): PropertyDescriptor | undefined {
  const property = Object.getOwnPropertyDescriptor(object, key);
  const patch = Patch.behind(property);
  return patch ? patch.seen : property;
}

/** An own property as it is when no test replaces it. */
export function realProperty(object: object, key: PropertyKey): PropertyDescriptor | undefined {
  const property = Object.getOwnPropertyDescriptor(object, key);
  const patch = Patch.behind(property);
  return patch ? patch.original : property;
}

/** Defines or deletes an own property underneath the values that tests have replaced it with. */
export function setRealProperty(
  object: object,
  key: PropertyKey,
  property: PropertyDescriptor | undefined,
): void {
  const patch = Patch.behind(Object.getOwnPropertyDescriptor(object, key));
  if (patch) patch.original = property;
  else if (property) Reflect.defineProperty(object, key, property);
  else Reflect.deleteProperty(object, key);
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
  const patches = patchesByObject.get(object) ?? new Map<PropertyKey, Patch>();
  const known = patches.get(key);
  // A proxy and its target are two objects with one property.
  const patch = known?.isInUse
    ? known
    : Patch.behind(Object.getOwnPropertyDescriptor(object, key)) ?? new Patch(object, key);
  patch.add(context, { ...options, value });
  patchesByObject.set(object, patches.set(key, patch));
  onEnd(context, () => patch.remove(context));
}
