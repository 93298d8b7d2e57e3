/** Class identity that holds across two installed copies of this package. */

/** Makes `instanceof type` true for the instances of every copy's class of that name. */
export function shareIdentity(type: abstract new (...args: never) => object, name: string): void {
  const brand = Symbol.for(`@testcase/testcase/${name}`);
  Object.defineProperty(type.prototype, brand, { value: true });
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: unknown, value: unknown): boolean {
      // A subclass inherits this method, and must not claim the instances of its base.
      if (this !== type) return Function.prototype[Symbol.hasInstance].call(this, value);
      const prototype = typeof value === "object" && value && Object.getPrototypeOf(value);
      return Boolean(prototype) && brand in prototype;
    },
  });
}
