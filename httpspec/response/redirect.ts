/** Follows a redirect as the Fetch standard does. */

import { markAsObserved } from "../../internal/errors.ts";
import type { Draft } from "../request/draft.ts";
import type { Answer } from "./answer.ts";

const MOST_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
const BODY_HEADERS = [
  "content-encoding",
  "content-language",
  "content-length",
  "content-location",
  "content-type",
  "transfer-encoding",
];
const OF_ONE_ORIGIN = ["authorization", "cookie", "host", "proxy-authorization"];

type Head = Pick<Answer, "status" | "headers">;

/** Whether the answer sends its client elsewhere. */
export function isRedirect({ status, headers }: Head): boolean {
  return REDIRECTS.includes(status) && headers.has("location");
}

/**
 * The request that the answer redirects to, or undefined if the answer is the last one, as is a
 * redirect out of `reach`. `followed` counts the redirects so far.
 */
export function redirected(
  draft: Draft,
  answer: Head,
  followed: number,
  reach: "same origin" | "anywhere",
): Draft | undefined {
  if (!isRedirect(answer)) return undefined;
  const { status } = answer;
  const location = answer.headers.get("location")!;
  const refuse = (reason: string): TypeError => {
    // A query may hold a credential. The report's exchanges show it with that hidden.
    const to = JSON.stringify(location.split(/[?#]/, 1)[0]);
    return markAsObserved(
      new TypeError(
        `Cannot follow the ${status} from ${draft.method} ${draft.url.pathname} to ${to}: ` +
          `${reason}. Use redirect: "manual" to get the ${status} itself.`,
      ),
    );
  };

  // A header holds bytes, which a URL parser would take for Latin-1 text.
  const target = location.replace(/[\x80-\xff]/g, (byte) => {
    return `%${byte.charCodeAt(0).toString(16).toUpperCase()}`;
  });
  if (!URL.canParse(target, draft.url.href)) throw refuse("that is not a URL");
  const url = new URL(target, draft.url.href);
  if (url.protocol !== draft.url.protocol || url.host !== draft.url.host) {
    if (reach === "same origin") return undefined;
    if (!/^https?:$/.test(url.protocol)) throw refuse("that is neither http nor https");
    draft = without(OF_ONE_ORIGIN, draft);
  }
  url.hash = url.username = url.password = "";

  if (followed === MOST_REDIRECTS) throw refuse(`${MOST_REDIRECTS} redirects came before it`);
  if (status !== 303 && draft.payload?.data instanceof ReadableStream) {
    throw refuse("the body is a stream, which cannot be sent twice");
  }
  const becomesGet = status === 303
    ? draft.method !== "GET" && draft.method !== "HEAD"
    : status < 303 && draft.method === "POST";
  if (!becomesGet) return { ...draft, url };
  return { ...without(BODY_HEADERS, draft), method: "GET", url, payload: undefined };
}

function without(names: string[], draft: Draft): Draft {
  return {
    ...draft,
    headers: new Map([...draft.headers].filter(([name]) => !names.includes(name))),
  };
}
