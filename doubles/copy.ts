/** Copies the arguments of a call, so that the checks see them as they were. Runs no getter. */

import { hasOnlyItems, hiddenState } from "../assert/equality/state.ts";
import {
  bytesOf,
  contentsOf,
  type Fields,
  isObject,
  type Type,
  typeOf,
} from "../internal/values/kinds.ts";
import { isProcessEnv } from "../internal/values/introspect.ts";
import { isMachinery } from "../internal/values/machinery.ts";
import { type Copied, doubleNames } from "../internal/values/spies.ts";
import { seenProperty } from "../core/patch.ts";

/** How many properties and items are copied for one call. */
const MOST_VALUES = 10_000;
const BYTES_PER_VALUE = 8;

/** Up to here, searching a list is quicker than making a Map. */
const FEW = 16;

/** Objects that were found to be over the limit, since just to count their keys is slow. */
const huge = new WeakSet<object>();

const lookUpGetter = Reflect.get(Object.prototype, "__lookupGetter__") as (key: unknown) => unknown;

export function copyArguments(args: unknown[]): Copied {
  if (!args.some(isObject)) return { args, isPartial: false };
  const copier = new Copier();
  const copies = args.map((arg) => copier.copyOf(arg));
  copier.finish();
  return { args: copies, isPartial: copier.isPartial };
}

/** Goes level by level, so that the limit cuts off what is deepest. */
class Copier {
  isPartial = false;
  #room = MOST_VALUES;
  /** Each object that was copied, followed by its copy. */
  readonly #pairs: object[] = [];
  #copies: Map<object, object> | undefined;
  /** The records and lists that still hold parts of their originals, and what finishes the rest. */
  #unfinished: (Fields | unknown[] | (() => void))[] | undefined;

  /** The value itself, if it cannot or need not be copied. */
  copyOf(value: unknown): unknown {
    if (!isObject(value)) return value;
    let copy = this.#known(value);
    if (copy) return copy;
    try {
      copy = this.#shallow(value);
    } catch {
      // A revoked proxy, a detached buffer: the call must go on as it would without a spy.
    }
    if (!copy) return value;
    if (this.#copies) this.#copies.set(value, copy);
    else this.#pairs.push(value, copy);
    return copy;
  }

  finish(): void {
    if (!this.#unfinished) return;
    for (const copy of this.#unfinished) {
      if (typeof copy === "function") copy();
      else if (Array.isArray(copy)) {
        for (let at = 0; at < copy.length; at++) copy[at] = this.copyOf(copy[at]);
      } else {
        for (const key in copy) {
          if (isObject(copy[key]) && Object.hasOwn(copy, key)) copy[key] = this.copyOf(copy[key]);
        }
      }
    }
  }

  #known(value: object): object | undefined {
    const pairs = this.#pairs;
    if (!this.#copies && pairs.length < 2 * FEW) {
      const at = pairs.indexOf(value);
      return at < 0 ? undefined : pairs[at + 1];
    }
    this.#copies ??= new Map(pairs.flatMap((each, at) => at % 2 ? [] : [[each, pairs[at + 1]]]));
    return this.#copies.get(value);
  }

  #later(copy: Fields | unknown[] | (() => void)): void {
    if (this.#unfinished) this.#unfinished.push(copy);
    else this.#unfinished = [copy];
  }

  #fits(count: number): boolean {
    const fits = count <= this.#room;
    if (fits) this.#room -= count;
    else this.isPartial = true;
    return fits;
  }

  #shallow(value: object): object | undefined {
    const type = typeOf(value);
    if (type.kind === "plain") return doubleNames.has(value) ? undefined : this.#record(value);
    if (type.kind === "array" && type.classes.length === 0 && Array.isArray(value)) {
      if (value.length > this.#room || hasOnlyItems(value)) return this.#items(value);
    }
    if (hiddenState(value, type) !== "none" || isMachinery(value, type)) return undefined;
    const copy = this.#contents(value, type);
    if (!copy) return undefined;
    Object.setPrototypeOf(copy, Object.getPrototypeOf(value));
    // The own keys of these are their items, or the insides that a runtime keeps there.
    if (type.kind === "typed" || type.kind === "text" || type.kind === "pairs") return copy;
    return this.#properties(value, copy, type.kind === "error" ? "stack" : undefined);
  }

  /** Most arguments are records without getters, which a spread copies many times faster. */
  #record(value: object): object | undefined {
    let count = huge.has(value) ? Infinity : 0;
    let isFlat = true;
    let hasCapitalKey = false;
    let isSimple = Object.getPrototypeOf(value) === Object.prototype;
    if (count === 0) {
      for (const key in value) {
        if (++count > MOST_VALUES) break;
        hasCapitalKey ||= key < "a";
        isSimple &&= lookUpGetter.call(value, key) === undefined;
        if (isSimple && isObject((value as Fields)[key])) isFlat = false;
      }
    }
    // A report would print a copy of the environment. Asking is slow, so names like `id` skip it.
    if (hasCapitalKey && isProcessEnv(value)) return undefined;
    if (count > MOST_VALUES) {
      huge.add(value);
      this.isPartial = true;
      return undefined;
    }
    if (!isSimple || Object.getOwnPropertySymbols(value).length > 0) {
      return this.#properties(value, Object.create(Object.getPrototypeOf(value)));
    }
    if (!this.#fits(count)) return undefined;
    const copy: Fields = { ...value };
    if (!isFlat) this.#later(copy);
    return copy;
  }

  #items(items: unknown[]): object | undefined {
    if (!this.#fits(items.length)) return undefined;
    const copy = items.slice();
    if (copy.some(isObject)) this.#later(copy);
    return copy;
  }

  #properties(value: object, copy: object, except?: string): object | undefined {
    const keys = Reflect.ownKeys(value);
    if (!this.#fits(keys.length)) return undefined;
    for (const key of keys) {
      const property = key === except ? undefined : seenProperty(value, key);
      if (!property) continue;
      const define = () => Object.defineProperty(copy, key, property);
      if (!isObject(property.value)) define();
      else this.#later(() => (property.value = this.copyOf(property.value), define()));
    }
    return copy;
  }

  /** A built-in of the value's kind, with the state that is not in its properties. */
  #contents(value: object, type: Type): object | undefined {
    switch (type.kind) {
      case "instance":
        return {};
      case "error":
        return type.name === "DOMException" ? undefined : {};
      case "array":
        return Array.isArray(value) && this.#fits(value.length) ? [] : undefined;
      case "date":
        return new (classOf(type))(Date.prototype.getTime.call(value));
      case "map":
      case "set":
        return this.#collection(value, type);
      case "typed":
      case "buffer":
        return this.#bytes(value, type);
      case "text":
        return type.builtin === "URL" ? new (classOf(type))(String(value)) : undefined;
      case "pairs": {
        const entries = [...contentsOf<[string, string]>(value, type)];
        if (!this.#fits(entries.length)) return undefined;
        const copy = new (classOf(type))() as URLSearchParams;
        for (const [name, entry] of entries) copy.append(name, entry);
        return copy;
      }
    }
  }

  #collection(value: object, type: Type): object | undefined {
    if (!this.#fits((value as Set<unknown>).size)) return undefined;
    const items = [...contentsOf<unknown[]>(value, type)];
    const copy = type.kind === "map" ? new Map() : new Set();
    this.#later(() => {
      for (const item of items) {
        if (type.kind === "set") Set.prototype.add.call(copy, this.copyOf(item));
        else Map.prototype.set.call(copy, this.copyOf(item[0]), this.copyOf(item[1]));
      }
    });
    return copy;
  }

  #bytes(value: object, type: Type): object | undefined {
    const bytes = bytesOf(value);
    if (type.builtin === "SharedArrayBuffer") return undefined;
    if (!this.#fits(Math.ceil(bytes.length / BYTES_PER_VALUE))) return undefined;
    const { buffer } = bytes.slice();
    if (!ArrayBuffer.isView(value)) return buffer;
    return new (Reflect.get(globalThis, Reflect.get(value, Symbol.toStringTag)))(buffer);
  }
}

function classOf({ base }: Type): new (source?: string | number) => object {
  return base.constructor as new () => object;
}
