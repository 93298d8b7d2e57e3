/** What one test sent and received, as its failure report shows it. */

import { shorten, visible } from "../../internal/printable.ts";
import { encodingsOf, HIDDEN, redactCredentials } from "../../core/redact.ts";
import { splitPair } from "../client/set_cookie.ts";
import type { HeaderMap } from "../request/headers.ts";
import type { Answer } from "../response/answer.ts";
import { Excerpt } from "./excerpt.ts";

/** One request and its response. It is filled in as they happen. */
export interface TranscriptEntry {
  method: string;
  url: string;
  /** Whether a redirect led to this request. */
  redirected: boolean;
  headers: HeaderMap;
  sent: Excerpt;
  response: Omit<Answer, "body"> | undefined;
  received: Excerpt;
  /** Sentences for the report. */
  remarks?: string[];
  /** Why the exchange did not reach its end. */
  failure: { error: unknown } | undefined;
}

/** A test that polls may send thousands of requests. Its first and last ones tell the story. */
const FIRST_KEPT = 10;
const LAST_KEPT = 20;

/** The headers, and the keys of a query, in which services take a credential. */
const CREDENTIAL_HEADER =
  /^(proxy-)?authorization$|(^|-)(api-?key|(api|auth|access|private|security)-token)$/;
const CREDENTIAL_KEY = /^(api[-_]?key|access_token|client_secret)$/i;

/** Hiding a value such as `1` wherever it appears would make a report unreadable. */
const SHORTEST_SECRET = 8;

/** What servers and their middleware put on every response, and seldom explains a failure. */
const ROUTINE = new RegExp(
  "^(date|connection|keep-alive|content-security-policy(-report-only)?|" +
    "cross-origin-(embedder|opener|resource)-policy|origin-agent-cluster|permissions-policy|" +
    "referrer-policy|strict-transport-security|x-(content-type-options|dns-prefetch-control|" +
    "download-options|frame-options|permitted-cross-domain-policies|xss-protection))$",
);

/** The exchanges of one test. */
export class Transcript {
  #entries: TranscriptEntry[] = [];
  #count = 0;
  #secrets = new Set<string>();
  #onCredential: (text: string) => void;
  #debug: ((text: string) => void) | undefined;

  /**
   * `onCredential` is told each secret, so that it is hidden in the rest of the report too. `debug` is
   * given each entry as it ends, and with it no header is folded.
   */
  constructor(onCredential: (text: string) => void, debug?: (text: string) => void) {
    this.#onCredential = onCredential;
    this.#debug = debug;
  }

  /** Starts the entry of a request. */
  begin(method: string, url: string, headers: HeaderMap, redirected: boolean): TranscriptEntry {
    this.noteRequest(url, headers);
    const entry: TranscriptEntry = {
      method,
      url,
      redirected,
      headers,
      sent: new Excerpt(),
      response: undefined,
      received: new Excerpt(),
      failure: undefined,
    };
    this.#count++;
    if (this.#entries.push(entry) > FIRST_KEPT + LAST_KEPT) this.#entries.splice(FIRST_KEPT, 1);
    return entry;
  }

  /** Nothing more will be added to the entry. */
  end(entry: TranscriptEntry): void {
    this.#debug?.(this.#renderEntry(entry));
  }

  /** Hides the credentials in the query and the headers of a request. */
  noteRequest(url: string, headers: HeaderMap): void {
    this.noteCredentials(headers);
    if (!url.includes("?")) return;
    for (const [key, value] of url.slice(url.indexOf("?") + 1).split("&").map(splitPair)) {
      if (CREDENTIAL_KEY.test(key)) this.#keepSecret(value);
    }
  }

  /** Hides the credentials in the headers of a request, even one that is never sent. */
  noteCredentials(headers: HeaderMap): void {
    headers.forEach((value, name) => {
      if (name === "cookie") value.split(";").forEach((pair) => this.noteCookie(pair));
      else if (CREDENTIAL_HEADER.test(name)) this.#keepSecret(value.replace(/^\S+ +/, ""));
    });
  }

  /** Hides the value of `name=value`, which attributes may follow. */
  noteCookie(cookie: string): void {
    this.#keepSecret(splitPair(cookie.split(";", 1)[0])[1]);
  }

  /** Every entry that was kept. */
  render(): string {
    const blocks = this.#entries.map((entry) => this.#renderEntry(entry));
    const dropped = this.#count - blocks.length;
    if (dropped > 0) blocks.splice(FIRST_KEPT, 0, `(${dropped} more, not kept)`);
    return blocks.join("\n\n");
  }

  /** The request after `>` and the response after `<`. */
  #renderEntry(entry: TranscriptEntry): string {
    const { method, url, headers, sent, response, received, failure: problem } = entry;
    // These follow from the URL and the body.
    const chosen = [...headers].filter(([name]) => name !== "host" && name !== "content-length");
    const request = this.#message([`${method} ${url}`, ...chosen.map(headerLine)], sent);
    const answer = response ? this.#message(this.#head(response), received) : [];
    const reason = problem?.error instanceof Error ? problem.error.message : "it was stopped";
    if (problem || !response) {
      const what = response ? "the body broke off" : "no response";
      answer.push(this.#line(problem ? `(${what}: ${reason.split("\n", 1)[0]})` : `(${what})`));
    }
    return [
      ...request.map((line) => `> ${line}`),
      ...answer.map((line) => `< ${line}`),
      ...entry.remarks ?? [],
    ]
      .map((line) => line.trimEnd()).join("\n");
  }

  /** A body as the report would show it. */
  renderBody(body: Excerpt): string[] {
    return body.lines((text) => this.redact(text));
  }

  /** The text without the secrets seen so far, for what is shown outside the report's sections. */
  redact(text: string): string {
    return redactCredentials(text, [...this.#secrets]);
  }

  #head(response: Omit<Answer, "body">): string[] {
    const all = [...response.headers];
    const kept = this.#debug ? all : all.filter(([name]) => !ROUTINE.test(name));
    const head = [statusLine(response), ...kept.map(headerLine)];
    const folded = all.length - kept.length;
    if (folded > 0) head.push(`(${folded} routine header${folded > 1 ? "s" : ""}, shown by debug)`);
    return head;
  }

  #message(head: string[], body: Excerpt): string[] {
    const lines = this.renderBody(body);
    return [...head.map((line) => this.#line(line)), ...lines.length > 0 ? ["", ...lines] : []];
  }

  #line(text: string): string {
    return shorten(visible(this.redact(text)), 500);
  }

  #keepSecret(text: string): void {
    if (text.length < SHORTEST_SECRET || this.#secrets.has(text)) return;
    for (const spelling of headerEncodingsOf(text)) {
      if (spelling.length < SHORTEST_SECRET) continue;
      this.#secrets.add(spelling);
      this.#onCredential(spelling);
    }
  }
}

/** The value of a header, and how it looks in a URL, a form or JSON, before and after decoding. */
function headerEncodingsOf(value: string): string[] {
  if (/^[\w.-]*$/.test(value)) return [value];
  const bare = value.replace(/^"(.*)"$/, "$1");
  const decoded = new URLSearchParams(`=${bare.replace(/[+&]/g, encodeURIComponent)}`).get("")!;
  // The start of a secret is hidden too, so an address to return to would blot out every URL.
  const texts = /^(https?:)?\//.test(decoded) ? [bare] : [bare, decoded];
  return [value, ...texts.flatMap(encodingsOf)];
}

/** The status, and its text if it has one. */
export function statusLine({ status, statusText }: Omit<Answer, "body">): string {
  return `${status} ${statusText}`.trim();
}

function headerLine([name, value]: [string, string]): string {
  return `${name}: ${shown(name, value)}`;
}

/** A cookie's name and attributes stay, as they are what explains a cookie that was not sent. */
function shown(name: string, value: string): string {
  const hidePair = (pair: string) => pair.slice(0, pair.indexOf("=") + 1) + HIDDEN;
  if (name === "cookie") return value.split(";").map(hidePair).join(";");
  if (name === "set-cookie") return value.replace(/^[^;]*/, hidePair);
  return CREDENTIAL_HEADER.test(name) ? HIDDEN : value;
}
