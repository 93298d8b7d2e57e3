/** A service that verifies a JWT, reads a template from a file and queries a store, under a deadline. */

export interface Store {
  nameOf(userId: string): Promise<string>;
}

export interface Dependencies {
  key: CryptoKey;
  readTemplate(): Promise<string>;
  store: Store;
}

const DEADLINE_MS = 500;

const encode = (text: string): Uint8Array<ArrayBuffer> => new TextEncoder().encode(text);
const toBase64Url = (text: string): string =>
  btoa(text).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
const fromBase64Url = (text: string): string =>
  atob(text.replaceAll("-", "+").replaceAll("_", "/"));

export async function signToken(key: CryptoKey, userId: string): Promise<string> {
  const signed = [{ alg: "HS256", typ: "JWT" }, { sub: userId }]
    .map((part) => toBase64Url(JSON.stringify(part))).join(".");
  const signature = new Uint8Array(await crypto.subtle.sign("HMAC", key, encode(signed)));
  return `${signed}.${toBase64Url(String.fromCharCode(...signature))}`;
}

/** The user of a token, if its signature is right. */
async function verifyToken(key: CryptoKey, token: string): Promise<string | undefined> {
  const [, signed, payload, signature] = /^([\w-]+\.([\w-]+))\.([\w-]{43})$/.exec(token) ?? [];
  if (!signed) return undefined;
  const bytes = Uint8Array.from(fromBase64Url(signature), (character) => character.charCodeAt(0));
  const isValid = await crypto.subtle.verify("HMAC", key, bytes, encode(signed));
  return isValid ? JSON.parse(fromBase64Url(payload)).sub : undefined;
}

export function profileService(
  { key, readTemplate, store }: Dependencies,
): (request: Request) => Promise<Response> {
  async function greet(request: Request): Promise<Response> {
    const token = request.headers.get("authorization")?.replace("Bearer ", "") ?? "";
    const userId = await verifyToken(key, token);
    if (!userId) return new Response("Who are you?", { status: 401 });
    const template = await readTemplate();
    return new Response(template.trim().replace("{name}", await store.nameOf(userId)));
  }

  return (request) =>
    new Promise((resolve, reject) => {
      const giveUp = (): void => resolve(new Response("Too slow.", { status: 504 }));
      const deadline = setTimeout(giveUp, DEADLINE_MS);
      greet(request).then(resolve, reject).finally(() => clearTimeout(deadline));
    });
}
