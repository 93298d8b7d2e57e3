/** Adapters for the real I/O that always ends: crypto, files, compression and compilation. */

import { builtin, bun, deno, permitted } from "../../internal/runtime.ts";
import { isObject, isThenable } from "../../internal/values/kinds.ts";
import { bindToTest, runOutsideTests } from "../context.ts";
import {
  type AnyFunction,
  type Around,
  type Interceptor,
  type InterceptorGroup,
  interceptors,
} from "../intercept.ts";
import { currentScheduler, endWhenSettled } from "../scheduler.ts";
import type { Work } from "../in_flight.ts";
import { noteOpenFile } from "./deno_ops.ts";
import { trackReads } from "./streams.ts";

const NODE_CRYPTO = "argon2 checkPrime decapsulate diffieHellman encapsulate generateKey " +
  "generateKeyPair generatePrime hkdf pbkdf2 randomBytes randomFill scrypt sign verify";
const WEB_CRYPTO = "decrypt deriveBits deriveKey digest encrypt exportKey generateKey importKey " +
  "sign unwrapKey verify wrapKey";
const FILE_HANDLE = "appendFile chmod chown close datasync read readFile readv stat sync " +
  "truncate utimes write writeFile writev";
const DENO_FILE = "read seek stat sync syncData truncate utime write";
const BUN_FILE = "arrayBuffer bytes delete exists formData json stat text unlink write";

export function finiteAdapters(group: InterceptorGroup): Interceptor[] {
  const fs = builtin<object>("node:fs");
  const fsPromises = builtin<object>("node:fs/promises");
  const fileFunctions = asyncFunctionNames(fs).filter((name) => name !== "glob");
  const file = trackPromise("a file operation", readsPipe);
  const zlib = builtin<{ Gzip: AnyFunction }>("node:zlib");
  return [
    ...interceptors(
      builtin("node:crypto"),
      words(NODE_CRYPTO),
      trackCallback("a node:crypto call"),
    ),
    ...interceptors(
      Object.getPrototypeOf(crypto.subtle),
      words(WEB_CRYPTO),
      trackPromise("WebCrypto"),
    ),
    ...interceptors(fs, fileFunctions, trackCallback("a file operation", readsPipe)),
    ...interceptors(fsPromises, fileFunctions.filter((name) => name !== "open"), file),
    ...interceptors(fsPromises, ["open"], (...call) => {
      const opened = file(...call) as Promise<object>;
      // Only on Bun does no hook see the methods of a file handle, whose class is not exported.
      return !bun ? opened : opened.then((handle) => {
        group.addFor(Object.getPrototypeOf(handle), words(FILE_HANDLE), file);
        return handle;
      });
    }),
    ...interceptors(ownerOf(zlib.Gzip.prototype, "_transform"), ["_transform"], compress),
    ...interceptors(Reflect.get(globalThis, "WebAssembly"), ["compile", "instantiate"], compile),
    ...deno ? denoFiles(deno, file) : [],
    ...bun ? bunFunctions(bun, file) : [],
  ];
}

function denoFiles(namespace: object, file: Around): Interceptor[] {
  const names = asyncFunctionNames(namespace).filter((name) => !/^(readDir|spawn)/.test(name));
  return [
    ...interceptors(namespace, names, (...call) => (noteOpenFile(call[0]), file(...call))),
    ...interceptors(Reflect.get(namespace, "FsFile").prototype, words(DENO_FILE), denoFileMethod),
  ];
}

/** An open file does not tell its path, and on Unix a pipe is the only one that cannot seek. */
const denoFileMethod = trackPromise("a file operation", (file) => {
  const { seekSync } = file as { seekSync(offset: number, from: number): number };
  return !succeeds(() => seekSync.call(file, 0, 1) >= 0);
});

function bunFunctions(namespace: object, file: Around): Interceptor[] {
  const isFile = (blob: Blob): boolean => "name" in blob && blob.name !== undefined;
  const read = trackPromise("a file operation", (blob) => isPipe((blob as File).name));
  return [
    ...interceptors(namespace, ["write"], file),
    ...interceptors(
      Reflect.get(namespace, "password"),
      ["hash", "verify"],
      trackPromise("Bun.password"),
    ),
    ...interceptors(
      Blob.prototype,
      words(BUN_FILE),
      (real, blob, args) => isFile(blob) ? read(real, blob, args) : real.apply(blob, args),
    ),
    ...interceptors(Blob.prototype, ["stream"], (real, blob, args) => {
      const stream = real.apply(blob, args);
      const start = () => currentScheduler()?.start("local", "a read from a file's stream");
      return isFile(blob) ? trackReads(stream, start) : stream;
    }),
  ];
}

/** Whether the call is one that may never end. See `Work#isBlocked`. */
type BlockedCheck = (self: unknown, args: unknown[]) => boolean;

function start(
  label: string,
  self: unknown,
  args: unknown[],
  mayBlock?: BlockedCheck,
): Work | undefined {
  // Data that comes from a stream may itself be waiting for a virtual timer.
  const isWaiting = (arg: unknown): boolean =>
    isObject(arg) && (Symbol.asyncIterator in arg || isThenable(arg) || "bodyUsed" in arg);
  const scheduler = currentScheduler();
  if (!scheduler || args.some(isWaiting)) return undefined;
  const work = scheduler.start("finite", label);
  if (mayBlock) work.isBlocked = () => mayBlock(self, args);
  return work;
}

/** Calls the real function outside the test, or the runtime's hook would count its parts again. */
function callUntracked(work: Work, real: AnyFunction, self: unknown, args: unknown[]): unknown {
  try {
    return runOutsideTests(() => real.apply(self, args));
  } catch (error) {
    work.end();
    throw error;
  }
}

/** For a function that returns a promise. */
function trackPromise(label: string, mayBlock?: BlockedCheck): Around {
  return (real, self, args) => {
    const work = start(label, self, args, mayBlock);
    return work
      ? endWhenSettled(work, callUntracked(work, real, self, args))
      : real.apply(self, args);
  };
}

/** For a function whose last argument is a callback. Without one it is synchronous. */
function trackCallback(label: string, mayBlock?: BlockedCheck): Around {
  return (real, self, args) => {
    const callback = args.at(-1);
    const work = typeof callback === "function" && start(label, self, args, mayBlock);
    if (!work) return real.apply(self, args);
    return callUntracked(work, real, self, args.with(-1, bindToTest(afterEndOf(work, callback))));
  };
}

function afterEndOf(work: Work, callback: AnyFunction): AnyFunction {
  return function (this: unknown, ...results): unknown {
    work.end();
    return callback.apply(this, results);
  };
}

/** All of `node:zlib` passes through here. A stream whose output nobody reads stops halfway. */
const compress: Around = (real, stream, [chunk, encoding, done]) => {
  const isFull = (): boolean => stream.readableLength >= stream.readableHighWaterMark;
  const work = start("compression", stream, [], isFull);
  if (!work) return real.call(stream, chunk, encoding, done);
  // After an error, it never calls back.
  stream.once("close", work.end);
  return real.call(stream, chunk, encoding, (...results: unknown[]) => {
    stream.off("close", work.end);
    work.end();
    done(...results);
  });
};

/** A module's start function is the test's own code, so this stays inside the test. */
const compile: Around = (real, self, args) =>
  endWhenSettled(start("WebAssembly compilation", self, []), real.apply(self, args));

function readsPipe(self: unknown, [target]: unknown[]): boolean {
  return isPipe((self as { fd?: number } | undefined)?.fd ?? Object(target).fd ?? target);
}

/** Takes a path or a file descriptor. */
function isPipe(target: unknown): boolean {
  const isDescriptor = typeof target === "number";
  const fs = builtin<Record<string, AnyFunction>>("node:fs");
  return succeeds(() => {
    if (!isDescriptor && !permitted({ name: "read", path: target as string })) return false;
    const stats = isDescriptor ? fs.fstatSync(target) : fs.statSync(target);
    return !stats.isFile() && !stats.isDirectory();
  });
}

function succeeds(test: () => boolean): boolean {
  try {
    return test();
  } catch {
    return false;
  }
}

/** The async functions of a module, which are those that have a `Sync` variant. */
function asyncFunctionNames(module: object): string[] {
  return Object.keys(module).filter((name) => `${name}Sync` in module);
}

function ownerOf(object: object | null, key: string): object | undefined {
  if (!object) return undefined;
  return Object.hasOwn(object, key) ? object : ownerOf(Object.getPrototypeOf(object), key);
}

function words(text: string): string[] {
  return text.split(" ");
}
