/** What a client gets from `fetch`, made from the answer of a fake service. */

import { markAsObserved } from "../../internal/errors.ts";
import { fetchedResponses } from "../net/web_classes.ts";
import { type Answer, toResponse, withFetchFields } from "../response/answer.ts";

/** With the name and message of Node's, by which libraries such as p-retry know to try again. */
export class NetworkFailure extends TypeError {
  constructor(cause: unknown) {
    super("fetch failed", { cause: typeof cause === "string" ? new Error(cause) : cause });
  }

  /** Calls a function whose errors are failures of the network to a client. */
  static from<T>(call: () => T): T {
    try {
      return call();
    } catch (cause) {
      throw new NetworkFailure(cause);
    }
  }
}

/** A server fills these in. Each line counts up from its status. */
const STATUS_TEXTS: Record<number, string> = {
  200: "OK,Created,Accepted,Non-Authoritative Information,No Content,Reset Content," +
    "Partial Content,Multi-Status,Already Reported",
  300: "Multiple Choices,Moved Permanently,Found,See Other,Not Modified,Use Proxy,," +
    "Temporary Redirect,Permanent Redirect",
  400: "Bad Request,Unauthorized,Payment Required,Forbidden,Not Found,Method Not Allowed," +
    "Not Acceptable,Proxy Authentication Required,Request Timeout,Conflict,Gone,Length Required," +
    "Precondition Failed,Payload Too Large,URI Too Long,Unsupported Media Type," +
    "Range Not Satisfiable,Expectation Failed,I'm a teapot,,,Misdirected Request," +
    "Unprocessable Entity,Locked,Failed Dependency,Too Early,Upgrade Required,," +
    "Precondition Required,Too Many Requests,,Request Header Fields Too Large",
  500: "Internal Server Error,Not Implemented,Bad Gateway,Service Unavailable,Gateway Timeout," +
    "HTTP Version Not Supported,Variant Also Negotiates,Insufficient Storage,Loop Detected,," +
    "Not Extended,Network Authentication Required",
};

export function toFetched(answer: Answer, place: { url: string; redirected: boolean }): Response {
  const { status } = answer;
  const statusText = answer.statusText ||
    (STATUS_TEXTS[status - status % 100].split(",")[status % 100] ?? "");
  return withFetchFields(toResponse({ ...answer, statusText }), place, (response) => {
    Object.defineProperty(response, "type", { value: fetchedResponses.type });
    if (fetchedResponses.areImmutable) Object.defineProperties(response.headers, IMMUTABLE);
  });
}

function refuseChange(): never {
  throw markAsObserved(
    new TypeError("Cannot change the headers of a fetched response: they are immutable."),
  );
}

const REFUSING = { value: refuseChange };
const IMMUTABLE = { set: REFUSING, append: REFUSING, delete: REFUSING };
