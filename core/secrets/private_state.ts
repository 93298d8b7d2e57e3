/**
 * Finds the getters and methods that return an object's private state, by reading their source text.
 * `secrets.ts` calls them, so that the private fields of a secret value are hidden too.
 */

import { lazyRegExp } from "../../internal/lazy_regexp.ts";

/** The getters and methods of one object or prototype. */
export interface StateReaders {
  /** Those that return a private field or a variable and do nothing else, so a call is harmless. */
  plain: (() => unknown)[];
  /** The other getters that use private state. A call may have an effect. */
  computed: (() => unknown)[];
}

const NAME = String.raw`[\p{ID_Continue}$\\]+`;
/** `this.#name`, a WeakMap keyed by `this`, and what compilers make of `this.#name`. */
const FIELD = String.raw`this\.#${NAME}|${NAME}\.get\(this\)|` +
  String.raw`\w*(?:PrivateFieldGet|privateGet)\w*\([\w$,"]*\)`;
const PLAIN = String.raw`^(?!async)[^(]*\(\)(?:(?:=>)?\{return(?:${FIELD}|${NAME});?\}|` +
  String.raw`=>(?:${FIELD}|${NAME}))$`;

const byPrototype = new WeakMap<object, StateReaders>();
const [plainReader, fieldUse] = [PLAIN, FIELD].map((source) => lazyRegExp(source, "u"));

/** The readers that the object has or inherits. */
export function stateReadersOf(object: object): StateReaders {
  const prototype = Object.getPrototypeOf(object);
  if (prototype && !byPrototype.has(prototype)) {
    byPrototype.set(prototype, stateReadersOf(prototype));
  }
  const { plain = [], computed = [] } = byPrototype.get(prototype) ?? {};
  const readers = { plain: [...plain], computed: [...computed] };
  for (const key of Reflect.ownKeys(object)) {
    const { get, value } = Object.getOwnPropertyDescriptor(object, key)!;
    const reader = get ?? value;
    if (typeof reader !== "function" || key === "constructor") continue;
    const source = Function.prototype.toString.call(reader).replace(/\/\/.*|\/\*[^]*?\*\/|\s/g, "");
    if (plainReader().test(source)) readers.plain.push(reader);
    else if (get && fieldUse().test(source)) readers.computed.push(get);
  }
  return readers;
}
