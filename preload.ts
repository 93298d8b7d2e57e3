/**
 * Lets fake services, fake timers and `seededRandom` intercept the functions that a module stores
 * when it loads, as an SDK does with `fetch`. It replaces them with forwarding functions, and does
 * nothing else. Make it the first import of a test file, or give it to the runner's preload flag.
 *
 * @example
 * ```ts
 * import "@testcase/testcase/preload";
 * import { fakeService, spec } from "@testcase/testcase";
 *
 * const client = { fetch }; // As an SDK does, before any test runs.
 *
 * spec("a client that was made at load", (s) => {
 *   fakeService(s, "https://api.example.com").route("GET /").answer.letValue(s, "faked");
 *
 *   s.it("reaches the fake service", async (t) => {
 *     t.must.equal(await (await client.fetch("https://api.example.com")).json(), "faked");
 *   });
 * });
 * ```
 *
 * @module
 */

// This file imports nothing, so that it runs before all else. See internal/forwarders.ts.
const SLOT = Symbol.for("@testcase/testcase/forwarder");

function forward(object: object | undefined, keys: string): void {
  for (const key of object ? keys.split(" ") : []) {
    const real = Reflect.get(object!, key);
    if (typeof real !== "function") continue;
    const forwarder = new Proxy(real, {
      apply: (_, self, args) => Reflect.apply(slot.target, self, args),
      get: (_, name) => name === SLOT ? slot : Reflect.get(real, name),
    });
    const slot: { forwarder: unknown; real: unknown; target: typeof real } = {
      forwarder,
      real,
      target: real,
    };
    const { enumerable = false, configurable = true } =
      Object.getOwnPropertyDescriptor(object, key) ?? {};
    Reflect.defineProperty(object!, key, {
      value: forwarder,
      writable: true,
      enumerable,
      configurable,
    });
  }
}

function preload(): void {
  Object.defineProperty(globalThis, SLOT, { value: true });
  forward(globalThis, "fetch setTimeout setInterval clearTimeout clearInterval");
  forward(Date, "now");
  forward(performance, "now");
  forward(AbortSignal, "timeout");
  forward(Math, "random");
  forward(Object.getPrototypeOf(crypto), "randomUUID getRandomValues");

  const bun = Reflect.get(globalThis, "Bun");
  if (Reflect.has(globalThis, "Deno")) return;
  const builtin = (name: string) => Reflect.get(globalThis, "process")?.getBuiltinModule?.(name);
  forward(builtin("node:crypto"), "randomUUID randomBytes randomInt randomFillSync");
  // Only Bun has no other way to tell of the real I/O that a kept function starts.
  if (bun) {
    const fs = builtin("node:fs")!;
    const fileFunctions = Object.keys(fs).filter((name) => `${name}Sync` in fs).join(" ");
    forward(fs, fileFunctions);
    forward(builtin("node:fs/promises"), fileFunctions);
    forward(
      builtin("node:crypto"),
      "generateKey generateKeyPair hkdf pbkdf2 randomFill scrypt sign verify",
    );
    forward(globalThis, "setImmediate");
    forward(bun, "sleep spawn write");
  }
  Object(builtin("node:module")).syncBuiltinESMExports?.();
}

if (!(SLOT in globalThis)) preload();
