/** Stores cookies and chooses which to send, by RFC 6265bis. */

import { checkHeaderValue, TOKEN } from "../request/headers.ts";
import { type Address, isLoopback } from "../request/url.ts";
import { parseSetCookie, type SetCookie, splitPair } from "./set_cookie.ts";

/** The cookies of one test. Expiry goes by `Date.now()`, so a virtual clock can expire them. */
export interface CookieJar {
  /** The value as it was set, not decoded. Of several with this name, the one set last. */
  get(name: string): string | undefined;
  /** Replaces every cookie of this name with one that goes to every path. */
  set(name: string, value: string): void;
  /** Removes every cookie of this name. */
  delete(name: string): void;
  /** Removes every cookie. */
  clear(): void;
}

interface Cookie {
  name: string;
  value: string;
  expires: number;
  /** Undefined for a cookie that was set by hand, which goes to every host. */
  domain: string | undefined;
  hostOnly: boolean;
  path: string;
  secure: boolean;
  /** Counts up, and is kept when the cookie is replaced. */
  created: number;
}

/** Browsers drop a cookie whose name and value are longer than this together. */
const LARGEST_COOKIE = 4096;

/** The jar, with the side that the client uses. */
export class Jar implements CookieJar {
  #cookies: Cookie[] = [];
  #created = 0;

  get(name: string): string | undefined {
    return this.#live().findLast((cookie) => cookie.name === name)?.value;
  }

  set(name: string, value: string): void {
    if (!TOKEN.test(name)) {
      throw new TypeError(`${JSON.stringify(name)} cannot name a cookie. Use letters and digits.`);
    }
    if (checkHeaderValue("cookie", value).includes(";")) {
      throw new TypeError(
        `The value of the cookie "${name}" has a ";", which would end it. ` +
          `Encode the value with encodeURIComponent.`,
      );
    }
    this.delete(name);
    const everywhere = { domain: undefined, hostOnly: false, path: "/", secure: false };
    this.#cookies.push({ name, value, expires: Infinity, created: this.#created++, ...everywhere });
  }

  delete(name: string): void {
    this.#cookies = this.#cookies.filter((cookie) => cookie.name !== name);
  }

  clear(): void {
    this.#cookies = [];
  }

  /** Takes one `Set-Cookie` header of the response to `url`. */
  store(url: Address, header: string): void {
    const given = parseSetCookie(header, Date.now());
    if (!given || !acceptable(given, url)) return;
    const { name, value, expires, secure, domain = url.hostname, path = defaultPath(url) } = given;
    const hostOnly = given.domain === undefined;
    const old = this.#live().find((cookie) =>
      cookie.name === name && cookie.path === path &&
      (cookie.domain === undefined || (cookie.domain === domain && cookie.hostOnly === hostOnly))
    );
    const created = old?.created ?? this.#created++;
    this.#cookies = this.#cookies.filter((cookie) => cookie !== old);
    this.#cookies.push({ name, value, expires, domain, hostOnly, path, secure, created });
  }

  /** The `Cookie` header for `url`. A cookie in `byHand` replaces the stored ones of its name. */
  header(url: Address, byHand: string | undefined): string | undefined {
    if (this.#cookies.length === 0) return byHand;
    const replaced = byHand?.split(";").map((pair) => splitPair(pair)[0]) ?? [];
    const pairs = this.#live()
      .filter((cookie) => goesTo(cookie, url) && !replaced.includes(cookie.name))
      .sort((a, b) => b.path.length - a.path.length || a.created - b.created)
      .map(({ name, value }) => `${name}=${value}`);
    if (byHand) pairs.push(byHand);
    return pairs.join("; ") || undefined;
  }

  #live(): Cookie[] {
    const now = Date.now();
    return this.#cookies = this.#cookies.filter((cookie) => cookie.expires > now);
  }
}

/** Besides the rule on domains, these are the ones that browsers have added since the RFC. */
function acceptable({ name, value, domain, path, secure }: SetCookie, url: Address): boolean {
  if (domain !== undefined && !domainMatches(url.hostname, domain)) return false;
  if (name.length + value.length > LARGEST_COOKIE) return false;
  if (secure && !isSecure(url)) return false;
  if (/^__Host-/i.test(name)) return secure && domain === undefined && path === "/";
  return secure || !/^__Secure-/i.test(name);
}

function goesTo({ domain, hostOnly, path, secure }: Cookie, url: Address): boolean {
  const host = url.hostname;
  return (domain === undefined || (hostOnly ? host === domain : domainMatches(host, domain))) &&
    (url.pathname === path || url.pathname.startsWith(path.endsWith("/") ? path : `${path}/`)) &&
    (!secure || isSecure(url));
}

function domainMatches(host: string, domain: string): boolean {
  const isAddress = /^[\d.]+$|^\[/.test(host);
  return host === domain || (!isAddress && host.endsWith(`.${domain}`));
}

function defaultPath({ pathname }: Address): string {
  return pathname.slice(0, pathname.lastIndexOf("/")) || "/";
}

/** Browsers trust the local machine, so `Secure` cookies work on the default origin. */
function isSecure(url: Address): boolean {
  return url.protocol === "https:" || isLoopback(url);
}
