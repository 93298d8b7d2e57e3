/**
 * The runtime's own `Request`, `Response` and `Headers`. Packages put classes of their own in those
 * globals, such as a lazy `Response` that only their server can send.
 */

import { builtin, deno, runtime } from "../../internal/runtime.ts";

/** The classes to build with. */
export interface WebClasses {
  Request: typeof Request;
  Response: typeof Response;
  Headers: typeof Headers;
  /** False if `Response` is a package's, which `Deno.serve` would not take. */
  fitsServer: boolean;
}

/** How the responses of the runtime's `fetch` differ from those that code makes. */
export const fetchedResponses: { type: string; areImmutable: boolean; checksIntegrity: boolean } = {
  type: runtime === "bun" ? "default" : "basic",
  areImmutable: runtime !== "bun",
  checksIntegrity: runtime === "node",
};

type Name = "Request" | "Response" | "Headers";

/** Reading a global loads its class. Only on Deno does taking its descriptor not. */
const atImport = deno && {
  Request: Object.getOwnPropertyDescriptor(globalThis, "Request"),
  Response: Object.getOwnPropertyDescriptor(globalThis, "Response"),
  Headers: Object.getOwnPropertyDescriptor(globalThis, "Headers"),
};

let found: WebClasses | undefined;

/** The first call decides, so the earlier it comes, the less a package can have replaced. */
export function web(): WebClasses {
  return found ??= find();
}

function find(): WebClasses {
  // Bun's stand-in for this package holds its own classes, whatever the globals are.
  const onBun = runtime === "bun" ? builtin<WebClasses>("undici") : undefined;
  const take = <N extends Name>(name: N) => (onBun?.[name] ?? original(name)) as WebClasses[N];
  const classes = {
    Request: take("Request"),
    Response: take("Response"),
    Headers: take("Headers"),
  };
  const isOfDeno = (made: { prototype: object }) =>
    Symbol.for("Deno.privateCustomInspect") in made.prototype;
  if (onBun || Object.values(classes).every(isOfDeno) || isFaithful(classes)) {
    const fitsServer = !deno || isOfDeno(classes.Response);
    if (onBun || isOfDeno(classes.Request) || keepsCookies(classes)) {
      return { ...classes, fitsServer };
    }
    const [Request, Response] = [keepingHeaders(classes.Request), keepingHeaders(classes.Response)];
    return { ...classes, Request, Response, fitsServer };
  }
  throw new TypeError(
    "A package has replaced the global Request, Response or Headers with a class that does not " +
      "keep to the Fetch standard, and the runtime's own is out of reach. " +
      "Remove the polyfill, or install it after the first call of httpSpec().",
  );
}

/** What a subclass or a proxy in the global was made from, or else the global itself. */
function original(name: Name): unknown {
  const descriptor = atImport?.[name];
  let base = descriptor?.get?.call(globalThis) ?? descriptor?.value ?? globalThis[name];
  for (let link = base?.prototype; link; link = Object.getPrototypeOf(link)) {
    const tag = Object.getOwnPropertyDescriptor(link, Symbol.toStringTag);
    if (tag?.value === name) base = link.constructor;
  }
  return base;
}

/** Older polyfills would send a stream as "[object ReadableStream]", or join cookies into one. */
function isFaithful({ Request, Response, Headers }: Omit<WebClasses, "fitsServer">): boolean {
  try {
    const body = new ReadableStream();
    const response = new Response(body, { status: 403 });
    return response.status === 403 && typeof response.body?.getReader === "function" &&
      new Headers([["set-cookie", "a=b"]]).getSetCookie().length === 1 &&
      new Request("http://localhost/", { method: "PUT" }).method === "PUT";
  } catch {
    return false;
  }
}

/** A DOM's classes drop the headers that a browser's script may not set, such as `cookie`. */
function keepsCookies({ Request }: Pick<WebClasses, "Request">): boolean {
  return new Request("http://localhost/", { headers: { cookie: "a=b" } }).headers.has("cookie");
}

/** A class whose instances get those headers back. Only its constructor drops them. */
function keepingHeaders<Class extends typeof Request | typeof Response>(type: Class): Class {
  return new Proxy(type, {
    construct(_, [first, init]): object {
      const made: Request | Response = Reflect.construct(type, [first, init]);
      const given = new (web().Headers)(init?.headers);
      given.forEach((value, name) => {
        if (name !== "set-cookie" && !made.headers.has(name)) made.headers.set(name, value);
      });
      if (made.headers.has("set-cookie")) return made;
      for (const cookie of given.getSetCookie()) made.headers.append("set-cookie", cookie);
      return made;
    },
  });
}
