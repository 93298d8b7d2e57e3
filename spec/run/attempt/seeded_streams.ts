/** Makes the runtime's random functions repeatable in a test. */

import { runOutsideTests, type TestContext, TestLocal } from "../../../core/context.ts";
import {
  type AnyFunction,
  type Around,
  InterceptorGroup,
  interceptors,
} from "../../../core/intercept.ts";
import { type RandomWords, seededWords } from "../../../fixtures/words.ts";
import { builtin } from "../../../internal/runtime.ts";

/** The seeds of an attempt's two streams. A case token stores them. */
export type RandomSeeds = readonly [math: number, ids: number];

export class SeededStreams {
  readonly seeds: RandomSeeds;
  #math: RandomWords | undefined;
  #ids: RandomWords | undefined;

  constructor(seeds: RandomSeeds) {
    this.seeds = seeds;
  }

  get wasUsed(): boolean {
    return this.#ids !== undefined || this.#math !== undefined;
  }

  /** From 0 to just below 1, with 53 random bits. */
  fraction(stream: "math" | "ids"): number {
    const words = stream === "math"
      ? this.#math ??= seededWords(this.seeds[0], "Math.random")
      : this.#idWords;
    return ((words.next() >>> 5) * 2 ** 26 + (words.next() >>> 6)) / 2 ** 53;
  }

  fill(view: ArrayBufferView | ArrayBuffer, offset: number = 0, size?: number): void {
    const all = ArrayBuffer.isView(view)
      ? new Uint8Array(view.buffer, view.byteOffset, view.byteLength)
      : new Uint8Array(view);
    const bytes = all.subarray(offset, size === undefined ? undefined : offset + size);
    const words = this.#idWords;
    for (let at = 0, word = 0; at < bytes.length; at++, word >>>= 8) {
      if (at % 4 === 0) word = words.next();
      bytes[at] = word;
    }
  }

  uuid(): string {
    const bytes = new Uint8Array(16);
    this.fill(bytes);
    bytes[6] = bytes[6] & 0x0f | 0x40;
    bytes[8] = bytes[8] & 0x3f | 0x80;
    return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("")
      .replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
  }

  get #idWords(): RandomWords {
    return this.#ids ??= seededWords(this.seeds[1], "crypto");
  }
}

const streams = new TestLocal<SeededStreams>();

export function useSeededStreams(context: TestContext, seeds: RandomSeeds): SeededStreams {
  randomFunctions.useIn(context);
  return streams.get(context) ?? streams.set(context, new SeededStreams(seeds));
}

/** The real function checks the arguments and makes the result, whose random part `change` replaces. */
function seeded(change: (own: SeededStreams, result: never, args: number[]) => unknown): Around {
  return (real, self, args) => {
    const own = streams.get();
    if (!own) return real.apply(self, args);
    const callback: AnyFunction | undefined = typeof args.at(-1) === "function"
      ? args.at(-1)
      : undefined;
    const given = callback ? args.slice(0, -1) : args;
    // One of these functions may be built on another.
    const result = change(own, runOutsideTests(() => real.apply(self, given)) as never, given);
    if (!callback) return result;
    queueMicrotask(() => callback(null, result));
  };
}

const uuid = seeded((own) => own.uuid());
const filled = seeded((own, bytes: Uint8Array) => (own.fill(bytes), bytes));

const randomFunctions = new InterceptorGroup(() => {
  const nodeCrypto = builtin<object>("node:crypto");
  return [
    ...interceptors(Math, ["random"], (real) => streams.get()?.fraction("math") ?? real()),
    ...interceptors(Object.getPrototypeOf(crypto), ["randomUUID"], uuid),
    ...interceptors(Object.getPrototypeOf(crypto), ["getRandomValues"], filled),
    ...interceptors(nodeCrypto, ["randomUUID"], uuid),
    ...interceptors(nodeCrypto, ["randomBytes"], filled),
    ...interceptors(
      nodeCrypto,
      ["randomFillSync"],
      seeded((own, bytes: Uint8Array, [, offset = 0, size]) => {
        const width = bytes.BYTES_PER_ELEMENT ?? 1;
        own.fill(bytes, offset * width, size && size * width);
        return bytes;
      }),
    ),
    ...interceptors(
      nodeCrypto,
      ["randomInt"],
      seeded((own, _, bounds) => {
        const [min, max] = bounds[1] === undefined ? [0, bounds[0]] : bounds;
        return min + Math.floor(own.fraction("ids") * (max - min));
      }),
    ),
  ];
});
