/** What one test sent and received, as its failure report shows it. */

import { describeFault, type FaultKind } from "../../core/simulator.ts";
import { shorten, visible } from "../../internal/printable.ts";
import { encodingsOf, HIDDEN, redactCredentials } from "../../core/secrets/redact.ts";
import type { Extension } from "../../spec/extension.ts";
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
  fault?: FaultKind;
  /** Whether an outage has hit an earlier call too. */
  isFaultRepeated?: boolean;
  /** The status that the service answered with, where a fault kept that from the client. */
  lostStatus?: number;
  /** Sentences for the report. */
  remarks?: string[];
  /** Why the exchange did not reach its end. */
  failure: { error: unknown } | undefined;
}

/** The last exchanges show their headers and bodies, as faulted ones do. */
const LAST_IN_FULL = 2;
/** The lines of a body that any but the very last exchange shows, and their length. */
const BRIEF_BODY = { lines: 3, width: 200 };

/** What clients put on every request, or what follows from the URL and the body. */
const ROUTINE_OF_REQUEST =
  /^(host|content-length|transfer-encoding|connection|user-agent|accept-(encoding|language)|sec-fetch-mode)$/;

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
  readonly #secrets = new Set<string>();
  readonly #test: Pick<Extension, "timeline" | "addCredential">;
  readonly #debug: ((text: string) => void) | undefined;

  /** `debug` is given each entry as it ends, with all its headers. */
  constructor(test: Pick<Extension, "timeline" | "addCredential">, debug?: (text: string) => void) {
    this.#test = test;
    this.#debug = debug;
  }

  /** Starts the entry of a request, and puts it on the timeline. */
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
    this.#test.timeline.add({
      describe: () => this.#summary(entry),
      details: (fromEnd) => this.#details(entry, fromEnd),
    });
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

  /** One line, as in `POST https://pay.example.com/charges  200`. */
  #summary(entry: TranscriptEntry): string {
    const { method, url, response, fault, lostStatus } = entry;
    const ending = !fault && badEnding(entry);
    const parts = [
      `${method} ${url}`,
      response?.status ?? lostStatus,
      ending,
      fault && describeFault(fault),
    ];
    return parts.filter(Boolean).map((part) => this.#line(String(part))).join("  ");
  }

  /** The request after `>` and the response after `<`, without what is routine. */
  #details(entry: TranscriptEntry, fromEnd: number): string[] {
    const { headers, sent, response, received, fault, isFaultRepeated, remarks = [] } = entry;
    if (fromEnd >= LAST_IN_FULL && (!fault || isFaultRepeated)) return remarks;
    const side = (mark: string, all: Iterable<[string, string]>, body: Excerpt): string[] => {
      const lines = this.renderBody(body);
      const shown = fromEnd === 0 && !fault
        ? lines
        : lines.slice(0, BRIEF_BODY.lines).map((line) => shorten(line, BRIEF_BODY.width));
      const telling = [...all].filter((header) => !isRoutine(header));
      return [...telling.map((header) => this.#line(headerLine(header))), ...shown]
        .map((line) => `${mark} ${line}`);
    };
    // The line of the fault says what a proxy's page is.
    const isShown = response && fault !== "unavailable";
    return [
      ...side(">", headers, sent),
      ...isShown ? side("<", response.headers, received) : [],
      ...remarks,
    ];
  }

  /** All of an exchange, for `debug`. */
  #renderEntry(entry: TranscriptEntry): string {
    const { method, url, headers, sent, response, received } = entry;
    // These follow from the URL and the body.
    const chosen = [...headers].filter(([name]) => name !== "host" && name !== "content-length");
    const request = this.#message([`${method} ${url}`, ...chosen.map(headerLine)], sent);
    const answer = response
      ? this.#message([statusLine(response), ...[...response.headers].map(headerLine)], received)
      : [];
    const ending = badEnding(entry);
    if (ending) answer.push(this.#line(`(${ending})`));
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
      this.#test.addCredential(spelling);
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

/** How an exchange ended, unless that was with a whole response. */
function badEnding({ response, failure }: TranscriptEntry): string | undefined {
  if (!failure) return response ? undefined : "no response";
  const reason = failure.error instanceof Error ? failure.error.message : "it was stopped";
  return `${response ? "the body broke off" : "no response"}: ${reason.split("\n", 1)[0]}`;
}

/** The status, and its text if it has one. */
export function statusLine({ status, statusText }: Omit<Answer, "body">): string {
  return `${status} ${statusText}`.trim();
}

function isRoutine([name, value]: [string, string]): boolean {
  if (name === "content-type") return /^(application\/json|text\/plain)/.test(value);
  return name === "accept"
    ? value.includes("*/*")
    : ROUTINE.test(name) || ROUTINE_OF_REQUEST.test(name);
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
