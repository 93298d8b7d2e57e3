/** Places in the user's code: where a call was made, and which frames of a stack are theirs. */

import { deno, nodeProcess } from "./runtime.ts";

/** A position in a source file. `file` is a URL or a path, which `toPath` makes alike. */
export interface Place {
  file: string;
  line: number;
  column: number;
}

/** Where a function was called. Capturing is cheap; `placeOf` pays for reading it. */
export interface CallSite {
  /** Dropped once read, since Deno hangs kilobytes on a stack that it has formatted. */
  unread?: { stack?: string };
  place: Place | undefined;
}

/** V8's additions to `Error`, which Bun has too. */
const v8Error = Error as unknown as {
  stackTraceLimit: number;
  captureStackTrace?(holder: object, boundary: unknown): void;
};

/** Captures the caller of `boundary`, which must be running now. */
export function captureSite(boundary: unknown, frames: number = 1): CallSite {
  // The first frame outside this library is nearly always that caller.
  if (!v8Error.captureStackTrace) return { unread: new Error(), place: undefined };
  const unread = {};
  const limit = v8Error.stackTraceLimit;
  // An assignment would throw where the built-ins are frozen.
  Reflect.set(v8Error, "stackTraceLimit", frames);
  v8Error.captureStackTrace(unread, boundary);
  Reflect.set(v8Error, "stackTraceLimit", limit);
  return { unread, place: undefined };
}

/** By the text of a stack, so that all tests of a loop or a contract share one object. */
const places = new Map<string, Place | undefined>();

/** The place of a site, unless the caller was this library or left no frame. */
export function placeOf(site: CallSite): Place | undefined {
  if (site.unread) {
    const stack = String(site.unread.stack);
    if (!places.has(stack)) places.set(stack, userFrames(stack)[0]?.place);
    site.place = places.get(stack);
    site.unread = undefined;
  }
  return site.place;
}

/** The place in one line of a stack, such as `at name (file:///a.ts:3:9)`. */
export function parseFrame(frame: string): Place | undefined {
  const found = /^\s+at (?:.*? \((.+):(\d+):(\d+)\)|(?:async )?(.+):(\d+):(\d+))$/.exec(frame);
  if (!found) return undefined;
  const [file, line, column] = found.slice(found[1] ? 1 : 4);
  return { file: deno ? escapePercents(file) : file, line: Number(line), column: Number(column) };
}

/**
 * Deno decodes the URLs in a stack, except that newer versions leave the working directory encoded.
 * So a `%` is an escape within a folder that we know by another way, and plain text after it.
 */
function escapePercents(file: string): string {
  if (!file.includes("%") || !file.startsWith("file://")) return file;
  const known = [startDirectory, toPath(deno!.mainModule), toPath(import.meta.url)];
  let folder = "";
  for (const { index } of file.matchAll(/\//g)) {
    const longer = file.slice(0, index + 1);
    if (known.some((path) => path?.startsWith(toPath(longer)))) folder = longer;
  }
  return folder + file.slice(folder.length).replaceAll("%", "%25");
}

/** The lines of a stack that lie in the user's code, with their places. */
export function userFrames(stack: string): { text: string; place: Place }[] {
  return stack.split("\n").flatMap((text) => {
    const place = parseFrame(text);
    return place && isUsers(place) ? [{ text: text.trim(), place }] : [];
  });
}

/** This module among the sources, or the chunk of the build that holds it. */
const OWN_FILE = /(?<=\/)internal\/(?:call_site\.[jt]s|base\.js)(?:\?[^/]*)?$/;
/** Below the library's root. Any other file there, such as an example, is a user's. */
const SHIPPED =
  /^(?:mod\.js|preload\.[jt]s|(?:assert|bisect|clock|core|doubles|fixtures|httpspec|internal|spec|waiter)\/)/;

const usersFiles = new Map<string, boolean>();

function isUsers({ file }: Place): boolean {
  if (!usersFiles.has(file)) usersFiles.set(file, isUsersFile(file));
  return usersFiles.get(file)!;
}

function isUsersFile(file: string): boolean {
  if (/^(?:ext:|node:|bun:|internal:|native$|unknown$|eval at )/.test(file)) return false;
  if (/[\\/]node_modules[\\/](?:@?vitest|chai)[\\/]/.test(file)) return false;
  return !isLibraryFile(file);
}

/** The URL of another entry point of this copy of the library, unless a bundler has moved it. */
export function entryPointUrl(folder: string): string | undefined {
  const [own] = OWN_FILE.exec(import.meta.url) ?? [];
  return own && import.meta.url.replace(OWN_FILE, `${folder}/mod${/\.[jt]s/.exec(own)![0]}`);
}

/** Whether the file of a stack frame is one of this library's. */
export function isLibraryFile(file: string): boolean {
  const [root, path] = [import.meta.url.replace(OWN_FILE, ""), file]
    .map((each) => toPath(each).replaceAll("\\", "/"));
  return path.startsWith(root) && SHIPPED.test(path.slice(root.length));
}

/** What an import may add to a script's name. Elsewhere `?` and `#` belong to a name. */
const QUERY = /(?<=\.[cm]?[jt]sx?)[?#](?!.*\/.*\.[cm]?[jt]sx?$).*(?<!\/)$/;

/** A `file:` URL, even a decoded one, as a path with forward slashes. Anything else stays as it is. */
export function toPath(file: string): string {
  if (!file.startsWith("file://")) return file;
  const path = file.slice("file://".length).replace(QUERY, "").replace(
    /(?:%[\da-f]{2})+/gi,
    decode,
  );
  return path.startsWith("/") ? path.replace(/^\/(?=[A-Za-z]:)/, "") : `//${path}`;
}

function decode(escapes: string): string {
  try {
    return decodeURIComponent(escapes);
  } catch {
    return escapes; // They are not UTF-8.
  }
}

const startDirectory = currentDirectory();

function currentDirectory(): string | undefined {
  try {
    return (deno ?? nodeProcess()).cwd().replaceAll("\\", "/").replace(/\/?$/, "/");
  } catch {
    return undefined; // It was deleted, or there is no file system: paths stay absolute.
  }
}

/** A file relative to the directory in which the run started, if it lies below it. */
export function shortPath(file: string): string {
  const path = toPath(file);
  return startDirectory && path.replaceAll("\\", "/").startsWith(startDirectory)
    ? path.slice(startDirectory.length)
    : path;
}

/** A path as it was meant in the directory in which the run started. */
export function absolutePath(path: string): string {
  return /^(?:[A-Za-z]:)?[\\/]/.test(path) ? path : (startDirectory ?? "") + path;
}

/** `file:line` of a site, or undefined if it has no place in the user's code. */
export function describeSite(site: CallSite): string | undefined {
  const place = placeOf(site);
  return place && `${shortPath(place.file)}:${place.line}`;
}

/** `text (file:line)`, or just the text if the site has no place in the user's code. */
export function withSite(text: string, site: CallSite | undefined): string {
  const place = site && describeSite(site);
  return place ? `${text} (${place})` : text;
}

/** Whether the caller is the runtime's own code for sockets and processes, which needs real time. */
export function isRuntimeNetworkCode({ unread }: CallSite): boolean {
  return /[ (](?:node|ext|internal):\S*?(?:net|http|tls|dns|undici|socket|child_process|test_runner)/
    .test(String(unread?.stack));
}
