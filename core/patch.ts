/**
 * Gives a test its own value of a property, of `globalThis` too. While any test has replaced it, the
 * property is an accessor that asks whose code is running. Afterwards it is what it was.
 *
 * Among tests that run in parallel, the accessor for an inherited property goes on the prototype that
 * has it, and also asks which object is being read. So the others see no new own property.
 */

import { isCalledByLibrary } from "./caller.ts";
import { currentContext, onEnd, processWide, type TestContext } from "./context.ts";
import { isForeignSpy } from "../internal/values/spies.ts";

export interface ReplaceOptions {
  /** Called in place of an assignment to the property by the test's code. */
  onAssign?(): void;
  /** The library's own code goes on seeing what was there before. For a stub of a built-in. */
  isHiddenFromLibrary?: boolean;
}

/** One test's value of a property, for one object and all that inherit from it. */
interface Replacement extends ReplaceOptions {
  target: object;
  value: unknown;
  /** What the library sees instead, if this one is hidden: the same test's last that is not. */
  beneath?: Replacement;
}

/** Under this key, the getter of a replaced property has its patch. */
const PATCH = Symbol("patch");

/** The properties that tests have replaced, by the object that they named. */
const patchesByObject = new WeakMap<object, Map<PropertyKey, Patch>>();

/** A property that one or more tests have replaced. */
class Patch {
  /** Undefined if the property is inherited, or is not there. */
  original: PropertyDescriptor | undefined;
  /** The object that has the accessor. */
  readonly host: object;
  /** For each test, its replacements by their targets. */
  readonly #owners = new Map<TestContext, Map<object, Replacement>>();
  readonly #key: PropertyKey;
  readonly #accessor: PropertyDescriptor;

  constructor(object: object, key: PropertyKey) {
    // Runtimes load some globals on first use, and then define them anew.
    if (object === globalThis) Reflect.get(object, key);
    this.host = object;
    this.#key = key;
    this.original = Object.getOwnPropertyDescriptor(object, key);
    // deno-lint-ignore no-this-alias -- The accessors have a `this` of their own.
    const patch = this;
    this.#accessor = {
      configurable: true,
      enumerable: this.original?.enumerable ?? false,
      get: function get(): unknown {
        let own = patch.#replacementFor(this);
        if (own?.isHiddenFromLibrary && isCalledByLibrary(get)) own = own.beneath;
        return own ? own.value : patch.#getReal(this);
      },
      set(value): void {
        patch.#set(this, value);
      },
    };
    Object.defineProperty(this.#accessor.get, PATCH, { value: this });
  }

  /** The patch whose accessor this is, if it is one. */
  static behind(property: PropertyDescriptor | undefined): Patch | undefined {
    return property?.get && Object.getOwnPropertyDescriptor(property.get, PATCH)?.value;
  }

  get isInUse(): boolean {
    return this.#owners.size > 0;
  }

  /** The running test's replacement for just this object, as the library is to see it. */
  seenOn(target: object): PropertyDescriptor | undefined {
    let own = this.#owners.get(currentContext()!)?.get(target);
    if (own?.isHiddenFromLibrary) own = own.beneath;
    const enumerable = target === this.host && this.#accessor.enumerable;
    return own && { ...dataProperty(own.value), enumerable };
  }

  add(context: TestContext, own: Replacement): void {
    this.#followForeignRestore();
    if (!this.#isInPlace) Object.defineProperty(this.host, this.#key, this.#accessor);
    const replacements = this.#owners.get(context) ?? new Map<object, Replacement>();
    const earlier = replacements.get(own.target);
    own.beneath = earlier?.isHiddenFromLibrary ? earlier.beneath : earlier;
    this.#owners.set(context, replacements.set(own.target, own));
  }

  remove(context: TestContext): void {
    if (!this.#owners.delete(context) || this.isInUse) return;
    this.#followForeignRestore();
    this.#restore();
  }

  get #isInPlace(): boolean {
    return Patch.behind(Object.getOwnPropertyDescriptor(this.host, this.#key)) === this;
  }

  /** If another library has restored a property that it had stubbed before us, its stub must not return. */
  #followForeignRestore(): void {
    if (this.#isInPlace || !isForeignSpy(this.original?.value)) return;
    this.original = Object.getOwnPropertyDescriptor(this.host, this.#key);
  }

  /** The test may have frozen the object. The accessor then stays, and gives the original. */
  #restore(): void {
    if (this.original) Reflect.defineProperty(this.host, this.#key, this.original);
    else Reflect.deleteProperty(this.host, this.#key);
  }

  /** The running test's replacement whose target is nearest to the object that is read. */
  #replacementFor(receiver: unknown): Replacement | undefined {
    const replacements = this.#owners.get(currentContext()!);
    if (!replacements) return undefined;
    const forAll = replacements.get(this.host);
    if (forAll && replacements.size === 1) return forAll;
    let link: object | null = Object(receiver);
    for (; link && link !== this.host; link = Object.getPrototypeOf(link)) {
      let found = replacements.get(link);
      // No iterator, since its `next` may be the property that is being read.
      replacements.forEach((own) => found ??= isSameObject(link!, own.target) ? own : undefined);
      if (found) return found;
    }
    return forAll;
  }

  #getReal(receiver: unknown): unknown {
    // Another library stubbed on top of ours, and has put back what it found there.
    if (!this.isInUse && this.#isInPlace) this.#restore();
    const { original } = this;
    if (original) return "value" in original ? original.value : original.get?.call(receiver);
    return Reflect.get(Object.getPrototypeOf(this.host) ?? {}, this.#key, receiver);
  }

  #set(receiver: object, value: unknown): void {
    const own = this.#replacementFor(receiver);
    const real = this.original ?? realProperty(holderOf(this.host, this.#key), this.#key);
    if (own && !inherits(receiver, own.target)) {
      if (own.onAssign) return own.onAssign();
      // The setter of a global is the runtime's way to be assignable, and would affect all tests.
      if (own.target !== globalThis) real?.set?.call(receiver, value);
      own.value = value;
    } else if (real?.set) real.set.call(receiver, value);
    else if (real && !real.writable) return;
    else if (inherits(receiver, this.host)) this.#shadow(receiver, value);
    else this.original = { ...this.original ?? dataProperty(value), value };
  }

  /** Gives an object its own property. The tests that replaced the inherited one keep their values. */
  #shadow(descendant: object, value: unknown): void {
    Object.defineProperty(descendant, this.#key, dataProperty(value));
    for (const [context, replacements] of this.#owners) {
      const own = replacements.get(descendant);
      if (own) replace(context, descendant, this.#key, own.value, own);
    }
  }
}

function dataProperty(value: unknown): PropertyDescriptor {
  return { value, writable: true, enumerable: true, configurable: true };
}

/** Whether `ancestor` is in the prototype chain of `descendant`. */
export function inherits(descendant: object, ancestor: object): boolean {
  return Object.prototype.isPrototypeOf.call(ancestor, descendant);
}

const PROBE = Symbol("probe");

/** Whether the two are one object, or one is a proxy for the other. A temporary property shows that. */
function isSameObject(seen: object, target: object): boolean {
  if (Object.getPrototypeOf(seen) !== Object.getPrototypeOf(target)) return false;
  try {
    Object.defineProperty(target, PROBE, { configurable: true });
    const isShared = Object.hasOwn(seen, PROBE);
    Reflect.deleteProperty(target, PROBE);
    return isShared;
  } catch {
    return false; // The target was frozen meanwhile, or is a proxy that refuses.
  }
}

/** The nearest object in the prototype chain that has the property, or else `object` itself. */
function holderOf(object: object, key: PropertyKey): object {
  for (let link: object | null = object; link; link = Object.getPrototypeOf(link)) {
    if (realProperty(link, key)) return link;
  }
  return object;
}

/** Whether it is a built-in that the accessors here need in order to tell whose code is running. */
export function isFundamental(value: unknown): boolean {
  return value === Reflect ||
    [Object, Function, Array, Map, Set, WeakMap, WeakSet, Promise]
      .some((type) => value === type || value === type.prototype);
}

/** Where the accessor goes. A test that runs alone has no reason to touch a prototype. */
function hostFor(context: TestContext, object: object, key: PropertyKey): object {
  const isAlone = processWide.alone === context;
  if (isAlone || object === globalThis || Object.hasOwn(object, key)) return object;
  const holder = holderOf(object, key);
  // The JavaScript engine reads the prototypes of Error and RegExp without running accessors, or else
  // turns off its optimizations for them until the process ends.
  const isOffLimits = isFundamental(holder) || holder === Error.prototype ||
    holder === RegExp.prototype;
  return !isOffLimits && Object.getOwnPropertyDescriptor(holder, key)?.configurable
    ? holder
    : object;
}

/** An own property as the library sees it in the running test: if replaced there, a plain value. */
export function seenProperty(object: object, key: PropertyKey): PropertyDescriptor | undefined {
  const property = Object.getOwnPropertyDescriptor(object, key);
  if (!property) return patchesByObject.get(object)?.get(key)?.seenOn(object);
  const patch = Patch.behind(property);
  return patch ? patch.seenOn(patch.host) ?? (patch.original && { ...patch.original }) : property;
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
  const host = hostFor(context, object, key);
  const known = patchesByObject.get(host)?.get(key);
  // A proxy and its target are two objects with one property.
  const patch = known?.isInUse && known.host === host
    ? known
    : Patch.behind(Object.getOwnPropertyDescriptor(host, key)) ?? new Patch(host, key);
  patch.add(context, { ...options, target: host === object ? patch.host : object, value });
  for (const each of [host, object]) {
    patchesByObject.set(each, (patchesByObject.get(each) ?? new Map()).set(key, patch));
  }
  onEnd(context, () => patch.remove(context));
}
