/**
 * Reads JSON text. `JSON.parse` would round long numbers and drop repeated keys, so that different
 * texts pass as equal, and not every runtime says where it failed.
 */

import { quote, shorten, visible } from "../../internal/printable.ts";
import { characterAt, excerpt, lineAndColumn } from "../diff/text.ts";
import { readNumber } from "./number.ts";

/** Text that cannot be read as JSON. The message says where, and reads on from "The text". */
export class BadJson extends Error {}

const SPACE = /[ \t\r\n]*/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const WORD = /true|false|null/y;
// deno-lint-ignore no-control-regex
const STRING_RUN = /[^"\\\x00-\x1f]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/y;

/** An array or object whose closing bracket is still to come. */
interface Open {
  container: unknown[] | object;
  key: string;
}

/** Parses JSON nested to any depth, with or without a byte-order mark. */
export function parseJson(text: string): unknown {
  return new Parser(text.replace(/^\ufeff/, "")).document();
}

/** Decodes a JSON file: UTF-16 if a byte-order mark says so, and otherwise UTF-8. */
export function decodeJson(bytes: Uint8Array): string {
  const mark = (bytes[0] << 8) | bytes[1];
  const encoding = mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const text = new TextDecoder(encoding).decode(bytes);
    const place = lineAndColumn(text, text.indexOf("\ufffd"));
    throw new BadJson(
      `is not valid JSON at ${place}: the bytes are not ${encoding.toUpperCase()}. Save it as UTF-8.`,
    );
  }
}

class Parser {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  document(): unknown {
    const stack: Open[] = [];
    while (true) {
      let value: unknown;
      if (this.#take("[")) {
        value = [];
        if (!this.#take("]")) {
          stack.push({ container: value as unknown[], key: "" });
          continue;
        }
      } else if (this.#take("{")) {
        const container = value = {};
        if (!this.#take("}")) {
          stack.push({ container, key: this.#key(container) });
          continue;
        }
      } else {
        value = this.#scalar();
      }
      while (stack.length > 0 && this.#addAndClose(stack.at(-1)!, value)) {
        value = stack.pop()!.container;
      }
      if (stack.length > 0) continue;
      this.#read(SPACE);
      if (this.#at < this.#text.length) this.#expected("the end of the text");
      return value;
    }
  }

  /** Adds a value to its container, and tells whether that was the last one. */
  #addAndClose(open: Open, value: unknown): boolean {
    const { container, key } = open;
    const isArray = Array.isArray(container);
    if (isArray) container.push(value);
    else defineKey(container, key, value);
    const close = isArray ? "]" : "}";
    if (this.#take(close)) return true;
    if (!this.#take(",")) this.#expected(`"," or "${close}"`);
    if (!isArray) open.key = this.#key(container);
    return false;
  }

  #key(container: object): string {
    if (!this.#take('"')) this.#expected("a key in double quotes");
    const start = this.#at - 1;
    const key = this.#restOfString();
    if (Object.hasOwn(container, key)) {
      const problem = `the key ${quote(shorten(key, 100))} appears twice. JSON allows that, ` +
        `but parsers disagree on which value counts`;
      this.#fail(problem, start, "is ambiguous");
    }
    if (!this.#take(":")) this.#expected('":"');
    return key;
  }

  #scalar(): unknown {
    if (this.#take('"')) return this.#restOfString();
    const number = this.#read(NUMBER);
    return number ? readNumber(number) : JSON.parse(this.#read(WORD) || this.#expected("a value"));
  }

  #restOfString(): string {
    const start = this.#at - 1;
    do this.#read(STRING_RUN); while (this.#read(ESCAPE));
    if (this.#text[this.#at] === "\\") this.#fail("this is not an escape that JSON has", this.#at);
    if (this.#text[this.#at] !== '"') this.#expected("a closing quote");
    return JSON.parse(this.#text.slice(start, ++this.#at));
  }

  #take(character: string): boolean {
    this.#read(SPACE);
    if (this.#text[this.#at] !== character) return false;
    this.#at++;
    return true;
  }

  #read(pattern: RegExp): string {
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.#text)?.[0] ?? "";
    this.#at += found.length;
    return found;
  }

  #expected(what: string): never {
    const utf16 = this.#text.slice(0, 6).includes("\0");
    const hint = utf16 ? ". It looks like UTF-16: save it as UTF-8" : "";
    this.#fail(`expected ${what}, found ${characterAt(this.#text, this.#at)}${hint}`, this.#at);
  }

  #fail(problem: string, at: number, verdict = "is not valid JSON"): never {
    const text = this.#text;
    throw new BadJson(
      `${verdict} at ${lineAndColumn(text, at)}: ${problem}.\n  ${excerpt(text, at, visible)}`,
    );
  }
}

/** Sets a property, even one named `__proto__`. */
export function defineKey(object: object, key: string, value: unknown): void {
  Object.defineProperty(object, key, {
    value,
    enumerable: true,
    writable: true,
    configurable: true,
  });
}
