/**
 * Prints a value for a report. The runtimes' inspectors serve only for promises and proxies: they
 * cannot hide a value or stop early, and no two of them print alike.
 */

import { isProcessEnv, promiseDetails, proxyDetails, runtimeInspect } from "./introspect.ts";
import { bytesOf, contentsOf, ownValue, type Type, typeOf } from "./kinds.ts";
import { hex, printKey, quote, shorten, visible } from "../printable.ts";
import { dialectOf } from "./foreign_matcher.ts";
import { isMachinery } from "./machinery.ts";
import { type DomNode, isDom, markupOf } from "./markup.ts";
import { ownText } from "./own_text.ts";
import { MOST_ITEMS, peek, readGuarded, shownKeys } from "./reading.ts";
import { doubleNames } from "./spies.ts";
import { seenProperty } from "../../core/patch.ts";

/** How to print a value. */
export interface ShowOptions {
  /** Chooses the object keys, Map keys and header names whose values print as `[hidden]`. */
  redact?: (key: string) => boolean;
  /** Never break the text into lines. */
  oneLine?: boolean;
  /** Print an app, a server, a client or an event emitter by its class alone. */
  brief?: boolean;
  /** Gives further fields of a class instance to print, such as the values of its getters. */
  reveal?: (value: object, type: Type) => Iterable<[PropertyKey, unknown]>;
}

/** An object with a function under this key prints as what the function returns. */
export const LABEL: unique symbol = Symbol("label");

const DEEPEST = 8;
const WIDTH = 80;
const HIDDEN = "[hidden]";

/** What is worth showing of the built-ins that equal only themselves. */
const SUMMARIES: Record<string, string[] | undefined> = {
  Blob: ["name", "size", "type"],
  Request: ["method", "url", "headers"],
  Response: ["status", "headers"],
  AbortSignal: ["aborted"],
  Event: ["type"],
  CloseEvent: ["code", "reason"],
  CustomEvent: ["detail"],
  MessageEvent: ["data"],
  PromiseRejectionEvent: ["reason"],
};

/**
 * Prints a value in at most `limit` characters, without colour. It never throws. Of a value's own
 * code it runs only what gives its text, its markup or an error's message.
 */
export function show(value: unknown, limit: number = 1000, options: ShowOptions = {}): string {
  return shorten(new Printer(limit, options).print(value), limit);
}

/** One part of an object, printed only if there is room for it. */
type LazyText = () => string;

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
    if (isProcessEnv(value)) return "[process.env]";
    const proxy = doubleNames.has(value) ? undefined : proxyDetails(value);
    if (proxy?.target === null) return "[revoked Proxy]";
    if (proxy && !isDom(proxy.target ?? value)) {
      return proxy.target
        ? this.print(proxy.target)
        : this.#byRuntime(value, proxy.isGuess ? "Object" : "Proxy");
    }
    if (typeof value === "function") {
      const name = ownValue(value, "name");
      return `[Function ${typeof name === "string" && name ? visible(name) : "(anonymous)"}]`;
    }
    const label = !proxy && ownValue(value, LABEL);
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
    const double = doubleNames.get(value);
    if (double) return atom(`double(${quote(double)})`);
    const special = this.#matcher(value, type) ?? this.#errorEvent(value, type);
    if (special !== undefined) return special;
    if (this.#options.brief && isMachinery(value, type)) {
      return type.kind === "plain" ? "[Object with methods]" : `[${name}]`;
    }
    switch (type.kind) {
      case "plain":
        return this.#group("{", fields, "}");
      case "instance": {
        const own = ownText(value, type);
        const words = [typeof own?.value === "string" ? own.value : "", ...Object.keys(value)];
        if (!own || this.#mayTellSecret(words.join(" "))) {
          return this.#group(`${name} {`, fields, "}");
        }
        const named = typeof own.value === "string" && own.value.startsWith(`${name} `);
        const text = named
          ? visible(shorten(`${own.value}`, Math.max(this.#room, 20)))
          : `${name}(${this.print(own.value)})`;
        return own.whole ? text : atom(text);
      }
      case "node":
        return this.#markup(value as DomNode, name);
      case "domList":
        return this.#group(`${name} [`, this.#items([...value as unknown[]], typeOf([])), "]");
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
        const message = readGuarded(value, "message", type) ?? "";
        return atom(`${title}(${message === "" ? "" : this.print(message)})`);
      }
      case "opaque":
        if (type.builtin === "Promise") return this.#promise(value, name);
        return this.#group(`${name} {`, fields, "}", `[${name}]`);
    }
  }

  #promise(value: object, name: string): string {
    const details = promiseDetails(value);
    if (!details) return this.#byRuntime(value, name);
    const { state, result } = details;
    const part: LazyText = () =>
      state === "pending"
        ? "<pending>"
        : (state === "rejected" ? "<rejected> " : "") + this.print(result);
    return this.#group(`${name} {`, [part].values() as Iterator<LazyText, void>, "}");
  }

  #byRuntime(value: object, name: string): string {
    const text = runtimeInspect(value);
    return text === undefined || this.#mayTellSecret(text) ? `[${name}]` : visible(text);
  }

  /** Text that others wrote cannot be hidden in part. */
  #mayTellSecret(text: string): boolean {
    const { redact } = this.#options;
    return redact !== undefined && (text.match(/[\w$-]+/g) ?? []).some((word) => redact(word));
  }

  #matcher(value: object, type: Type): string | undefined {
    const words = dialectOf(value, type)?.describe(value);
    if (!Array.isArray(words)) return words && visible(words);
    return `${words[0]}(${words.slice(1).map((part) => this.print(part))})`;
  }

  /** Runtimes, WebSocket packages and DOMs each have a class of their own for it. */
  #errorEvent(value: object, type: Type): string | undefined {
    if (type.name !== "ErrorEvent" && type.builtin !== "ErrorEvent") return undefined;
    const parts = ["message", "error"].map((key): LazyText => () =>
      `${key}: ${this.print(readGuarded(value, key, type))}`
    );
    return this.#group(`${type.name} {`, parts.values() as Iterator<LazyText, void>, "}");
  }

  #markup(node: DomNode, name: string): string {
    let markup = "";
    for (const { text } of markupOf(node)) {
      markup += text;
      if (markup.length > this.#room) break;
    }
    markup = shorten(markup, Math.max(this.#room, 20));
    return markup.startsWith("<") ? markup : `${name}(${markup})`;
  }

  #bytes(value: object, name: string): string {
    const bytes = bytesOf(value);
    const kept = Math.min(Math.max(Math.floor((this.#room - 30) / 3), 4), 64);
    const more = bytes.length > kept ? " …" : "";
    return `${name}(${bytes.length}) <${hex(bytes.subarray(0, kept))}${more}>`;
  }

  *#items(value: object, type: Type): Generator<LazyText, string | void> {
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

  *#contents(value: object, type: Type): Generator<LazyText, string | void> {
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

  *#fields(value: object, type: Type): Generator<LazyText, string | void> {
    const field = (key: PropertyKey, print: LazyText): LazyText => () =>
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
    const property = seenProperty(value, key);
    if (!property) return "<empty>";
    return "value" in property ? this.print(property.value) : "[Getter]";
  }

  #hides(key: unknown): boolean {
    return typeof key === "string" && this.#options.redact?.(key) === true;
  }

  /** Lays out the parts, and after them whatever they return to say that some were left out. */
  #group(
    open: string,
    parts: Iterator<LazyText, string | void>,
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
