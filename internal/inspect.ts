/**
 * Prints a value for a report. The runtimes' inspectors serve only for promises and proxies: they
 * cannot hide a value or stop early, and no two of them print alike.
 */

import { proxyDetails, runtimeInspect } from "./introspect.ts";
import { bytesOf, contentsOf, ownValue, type Type, typeOf } from "./kinds.ts";
import { hex, printKey, quote, shorten, visible } from "./printable.ts";

/** How to print a value. */
export interface ShowOptions {
  /** Chooses the object keys, Map keys and header names whose values print as `[hidden]`. */
  hide?: (key: string) => boolean;
  /** Never break the text into lines. */
  oneLine?: boolean;
  /** Gives further fields of a class instance to print, such as the values of its getters. */
  reveal?: (value: object, type: Type) => Iterable<[PropertyKey, unknown]>;
}

/** An object with a function under this key prints as what the function returns. */
export const LABEL: unique symbol = Symbol("label");

const DEEPEST = 8;
const WIDTH = 80;
const MOST_ITEMS = 100;
const HIDDEN = "[hidden]";

/** What is worth showing of the built-ins that equal only themselves. */
const SUMMARIES: Record<string, string[] | undefined> = {
  Blob: ["name", "size", "type"],
  Request: ["method", "url", "headers"],
  Response: ["status", "headers"],
  AbortSignal: ["aborted"],
};

/** Prints a value in at most `limit` characters, without colour. Runs no getter and never throws. */
export function show(value: unknown, limit: number = 1000, options: ShowOptions = {}): string {
  return shorten(new Printer(limit, options).print(value), limit);
}

/** One part of an object, printed only if there is room for it. */
type Part = () => string;

class Printer {
  /** Characters still wanted. Printing stops when they run out, which bounds the effort. */
  #room: number;
  readonly #options: ShowOptions;
  readonly #ancestors: object[] = [];

  constructor(room: number, options: ShowOptions) {
    this.#room = room;
    this.#options = options;
  }

  print(value: unknown): string {
    const room = this.#room;
    let text: string;
    try {
      text = Object(value) === value ? this.#reference(value as object) : this.#primitive(value);
    } catch {
      text = "[unreadable]";
    }
    this.#room = room - text.length;
    return text;
  }

  #primitive(value: unknown): string {
    if (typeof value === "string") {
      const kept = Math.max(this.#room - 30, 20);
      if (value.length <= Math.max(this.#room - 2, kept)) return quote(value);
      return `${quote(shorten(value, kept))} (${value.length} characters)`;
    }
    // Writing out a bigint takes more than linear time.
    if (typeof value === "bigint") {
      return BigInt.asIntN(20_000, value) === value ? `${value}n` : "[huge bigint]";
    }
    return Object.is(value, -0) ? "-0" : visible(shorten(String(value), 200));
  }

  #reference(value: object): string {
    const proxy = proxyDetails(value);
    if (proxy?.target === null) return "[revoked Proxy]";
    if (proxy) return proxy.target ? this.print(proxy.target) : this.#byRuntime(value, "Proxy");
    if (typeof value === "function") {
      const name = ownValue(value, "name");
      return `[Function ${typeof name === "string" && name ? visible(name) : "(anonymous)"}]`;
    }
    const label = ownValue(value, LABEL);
    if (typeof label === "function") return label();
    if (this.#ancestors.includes(value)) return "[Circular]";
    this.#ancestors.push(value);
    try {
      return this.#object(value, typeOf(value));
    } finally {
      this.#ancestors.pop();
    }
  }

  #object(value: object, type: Type): string {
    const { name } = type;
    const call = (method: string): unknown => Reflect.get(type.base, method).call(value);
    const fields = this.#fields(value, type);
    const atom = (text: string): string => this.#group(`${text} {`, fields, "}", text);
    switch (type.kind) {
      case "plain":
        return this.#group("{", fields, "}");
      case "instance":
        return this.#group(`${name} {`, fields, "}");
      case "array":
      case "typed":
        if (name === "Uint8Array" || name === "Buffer") return atom(this.#bytes(value, name));
        return this.#group(name === "Array" ? "[" : `${name} [`, this.#items(value, type), "]");
      case "buffer":
        return atom(this.#bytes(value, name));
      case "map":
      case "set":
      case "pairs":
        return this.#group(`${name} {`, this.#contents(value, type), "}");
      case "date":
        return atom(Number.isNaN(call("getTime")) ? "Invalid Date" : `${call("toISOString")}`);
      case "regexp":
        return atom(visible(`${new RegExp(value as RegExp)}`));
      case "boxed":
        return atom(`${name}(${this.print(call("valueOf"))})`);
      case "text":
        return atom(`${name}(${this.print(call("toString"))})`);
      case "error": {
        const given = peek(value, "name", type);
        const title = typeof given === "string" && given !== "Error" ? visible(given) : name;
        const message = peek(value, "message", type);
        return atom(`${title}(${message === "" ? "" : this.print(message)})`);
      }
      case "opaque":
        if (type.builtin === "Promise") return this.#byRuntime(value, name);
        return this.#group(`${name} {`, fields, "}", `[${name}]`);
    }
  }

  #byRuntime(value: object, name: string): string {
    const text = runtimeInspect(value);
    const { hide } = this.#options;
    const secret = hide && text?.match(/[\w$-]+/g)?.some((word) => hide(word));
    return text === undefined || secret ? `[${name}]` : visible(text);
  }

  #bytes(value: object, name: string): string {
    const bytes = bytesOf(value);
    const kept = Math.min(Math.max(Math.floor((this.#room - 30) / 3), 4), 64);
    const more = bytes.length > kept ? " …" : "";
    return `${name}(${bytes.length}) <${hex(bytes.subarray(0, kept))}${more}>`;
  }

  *#items(value: object, type: Type): Generator<Part, string | void> {
    const length = peek(value, "length", type) as number;
    // Headers are often given as a list of [name, value].
    const entry = length === 2 && Array.isArray(this.#ancestors.at(-2));
    for (let index = 0; index < length; index++) {
      if (index === MOST_ITEMS || this.#room <= 0) return `… ${length - index} more`;
      const hidden = entry && index === 1 && this.#hides(ownValue(value, 0));
      yield () => hidden ? HIDDEN : this.#property(value, index);
    }
    yield* this.#fields(value, type);
  }

  *#contents(value: object, type: Type): Generator<Part, string | void> {
    let count = 0;
    for (const item of contentsOf<[unknown, unknown]>(value, type)) {
      if (count === MOST_ITEMS || this.#room <= 0) {
        const size = peek(value, "size", type);
        return typeof size === "number" ? `… ${size - count} more` : "…";
      }
      count++;
      yield type.kind === "set"
        ? () => this.print(item)
        : () => `${this.print(item[0])} => ${this.#hides(item[0]) ? HIDDEN : this.print(item[1])}`;
    }
    yield* this.#fields(value, type);
  }

  *#fields(value: object, type: Type): Generator<Part, string | void> {
    const field = (key: PropertyKey, print: Part): Part => () =>
      `${printKey(key)}: ${this.#hides(key) ? HIDDEN : print()}`;
    const keys = shownKeys(value, type);
    for (const [index, key] of keys.entries()) {
      if (index === MOST_ITEMS || this.#room <= 0) return `… ${keys.length - index} more`;
      yield field(key, () => this.#property(value, key));
    }
    for (const key of (type.kind === "opaque" && SUMMARIES[type.builtin]) || []) {
      const found = peek(value, key, type);
      if (found !== undefined) yield field(key, () => this.print(found));
    }
    for (const [key, found] of this.#options.reveal?.(value, type) ?? []) {
      if (this.#room <= 0) return "…";
      if (!keys.includes(key)) yield field(key, () => this.print(found));
    }
  }

  #property(value: object, key: PropertyKey): string {
    const property = Object.getOwnPropertyDescriptor(value, key);
    if (!property) return "<empty>";
    return "value" in property ? this.print(property.value) : "[Getter]";
  }

  #hides(key: unknown): boolean {
    return typeof key === "string" && this.#options.hide?.(key) === true;
  }

  /** Lays out the parts, and after them whatever they return to say that some were left out. */
  #group(
    open: string,
    parts: Iterator<Part, string | void>,
    close: string,
    empty?: string,
  ): string {
    const texts: string[] = [];
    let next = parts.next();
    if (!next.done && this.#ancestors.length > DEEPEST) return `${open}…${close}`;
    for (; !next.done; next = parts.next()) {
      const room = this.#room;
      texts.push(next.value());
      this.#room = room - texts.at(-1)!.length - 2;
    }
    if (next.value) texts.push(next.value);
    if (texts.length === 0) return empty ?? open + close;
    const pad = close === "}" ? " " : "";
    const line = open + pad + texts.join(", ") + pad + close;
    const fits = line.length + 2 * this.#ancestors.length <= WIDTH && !line.includes("\n");
    if (fits || this.#options.oneLine) return line;
    const short = close === "]" && texts.every((text) => text.length <= 16);
    const body = short ? texts.join(", ").replace(/(.{56,}?,) /g, "$1\n") : texts.join(",\n");
    return `${open}\n${body.replace(/^/gm, "  ")}\n${close}`;
  }
}

/** The own keys to print as fields. */
function shownKeys(value: object, type: Type): PropertyKey[] {
  const { kind } = type;
  const indexed = kind === "array" || kind === "typed" || type.builtin === "String";
  // Listing the keys of a long array costs as much as printing all of it.
  if (indexed && peek(value, "length", type) as number > MOST_ITEMS) return [];
  if (kind === "opaque" && (type.classes.length === 0 || type.builtin === "Stream")) return [];
  let keys: PropertyKey[] = Object.keys(value);
  if (indexed) keys = keys.filter((key) => !/^\d+$/.test(key as string));
  if (kind === "error") {
    const own = ["cause", "errors", "error", "suppressed"].filter((key) =>
      Object.hasOwn(value, key)
    );
    return [...new Set([...keys, ...own])].filter((key) =>
      key !== "name" && key !== "message" && key !== "stack"
    );
  }
  // Runtimes keep the insides of their web classes under symbols.
  if (kind === "text" || kind === "pairs" || kind === "opaque") return keys;
  const enumerable = (key: symbol) => Object.prototype.propertyIsEnumerable.call(value, key);
  return keys.concat(Object.getOwnPropertySymbols(value).filter(enumerable));
}

/** Reads a property, running a getter only if it belongs to a built-in. */
function peek(value: object, key: string, type: Type): unknown {
  for (let owner: object | null = value; owner; owner = Object.getPrototypeOf(owner)) {
    const property = Object.getOwnPropertyDescriptor(owner, key);
    if (property && "value" in property) return property.value;
    if (property && owner !== value && !type.classes.includes(owner)) {
      return property.get?.call(value);
    }
    if (owner === type.base) break;
  }
  return undefined;
}
