/** Parses a `Set-Cookie` header by RFC 6265, sections 5.1.1 and 5.2. */

/** What one `Set-Cookie` header says. Attributes that only a browser can act on are left out. */
export interface SetCookie {
  name: string;
  value: string;
  /** In ms since the epoch. `Infinity` for a cookie that lasts as long as the test. */
  expires: number;
  domain: string | undefined;
  path: string | undefined;
  secure: boolean;
}

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");

/** Undefined for a header that a client must ignore. `now` is the time that `Max-Age` counts from. */
export function parseSetCookie(header: string, now: number): SetCookie | undefined {
  const [pair, ...attributes] = header.split(";");
  const [name, value] = splitPair(pair);
  if (name === "" || !pair.includes("=")) return undefined;

  let expires, maxAge, domain, path;
  let secure = false;
  for (const [attribute, text] of attributes.map(splitPair)) {
    switch (attribute.toLowerCase()) {
      case "expires":
        expires = parseCookieDate(text) ?? expires;
        break;
      case "max-age":
        if (/^-?\d+$/.test(text)) maxAge = Number(text) > 0 ? now + Number(text) * 1000 : -Infinity;
        break;
      case "domain":
        if (text !== "") domain = text.replace(/^\./, "").toLowerCase() || undefined;
        break;
      case "path":
        path = text.startsWith("/") ? text : undefined;
        break;
      case "secure":
        secure = true;
    }
  }
  return { name, value, expires: maxAge ?? expires ?? Infinity, domain, path, secure };
}

/** The text on each side of the first `=`, without the spaces and tabs around it. */
export function splitPair(pair: string): [name: string, value: string] {
  const [name, ...rest] = pair.split("=");
  const trim = (text: string) => text.replace(/^[ \t]+|[ \t]+$/g, "");
  return [trim(name), trim(rest.join("="))];
}

/** Ms since the epoch. `Date.parse` would not do: it differs by runtime and by time zone. */
export function parseCookieDate(text: string): number | undefined {
  let time: number[] | undefined, day, month, year;
  for (const token of text.toLowerCase().split(/[\t\x20-\x2f\x3b-\x40\x5b-\x60\x7b-\x7e]+/)) {
    const clock = /^(\d\d?):(\d\d?):(\d\d?)(?!\d)/.exec(token);
    const digits = /^\d*/.exec(token)![0];
    if (time === undefined && clock) time = clock.slice(1).map(Number);
    else if (day === undefined && /^\d{1,2}$/.test(digits)) day = Number(digits);
    else if (month === undefined && MONTHS.includes(token.slice(0, 3))) {
      month = MONTHS.indexOf(token.slice(0, 3));
    } else if (year === undefined && /^\d{2,4}$/.test(digits)) year = Number(digits);
  }
  if (!time || day === undefined || month === undefined || year === undefined) return undefined;
  if (year < 100) year += year < 70 ? 2000 : 1900;
  const [hour, minute, second] = time;
  if (year < 1601 || hour > 23 || minute > 59 || second > 59) return undefined;
  const date = new Date(Date.UTC(year, month, day, hour, minute, second));
  return date.getUTCDate() === day ? date.getTime() : undefined;
}
