import { buildRequest, type RequestParts } from "../../../httpspec/mod.ts";
import { buildUrl } from "../../../httpspec/request/url.ts";
import { spec } from "../../../spec/mod.ts";
import { bytes, mustRefuse, streamOf } from "../support.ts";

spec("buildRequest", (s) => {
  s.it("is GET http://localhost/ by default", (t) => {
    const { method, url, headers, body } = buildRequest();
    t.must.equal([method, url, [...headers], body], ["GET", "http://localhost/", [], null]);
  });

  s.it("takes a method in any case, an origin and a signal", (t) => {
    const signal = AbortSignal.abort();
    const request = buildRequest({ method: "patch", origin: "https://Shop.example/", signal });
    t.must.equal([request.method, request.url], ["PATCH", "https://shop.example/"]);
    t.must.true(request.signal.aborted);
  });

  s.describe("the URL", (s) => {
    s.table<[RequestParts, string]>({
      "scalars": [{ path: "/:a/:b/:c", params: { a: 0, b: 2n, c: false } }, "/0/2/false"],
      "two in a segment": [{ path: "/:id.:id_2", params: { id: "a", id_2: "b" } }, "/a.b"],
      "a value like a parameter": [{ path: "/:a", params: { a: ":b$&" } }, "/%3Ab%24%26"],
      "a value like a dot segment": [{ path: "/:a", params: { a: "../%2e" } }, "/..%2F%252e"],
      "plain colons": [{ path: "/12:30/jobs\\:run" }, "/12:30/jobs:run"],
      "two slashes": [{ path: "//shop.example" }, "//shop.example"],
      "fragile characters": [{ path: "/a\\b#c\n " }, "/a%5Cb%23c%0A%20"],
      "a query in the path": [{ path: "/?a=:b", query: { c: 1 } }, "/?a=:b&c=1"],
      "arrays and gaps": [{ query: { t: [1, undefined, 2], u: undefined, v: "" } }, "/?t=1&t=2&v="],
      "an empty array": [{ query: { t: [] } }, "/"],
    }, (t, [parts, target]) => t.must.equal(buildRequest(parts).url, `http://localhost${target}`));

    s.it("carries any text as it is", { runs: 200 }, (t) => {
      const [name, key, value] = t.random.array(3, () => `x${t.random.awkwardString()}`);
      const url = new URL(
        buildRequest({ path: "/:name", params: { name }, query: { [key]: value } }).url,
      );
      t.must.equal(url.pathname.split("/").map(decodeURIComponent), ["", name]);
      t.must.equal([...url.searchParams], [[key, value]]);
    });
  });

  s.describe("the body", (s) => {
    s.table<[() => unknown, string | null, string]>({
      "an object": [
        () => ({ a: {}, at: new Date(0) }),
        "application/json",
        '{"a":{},"at":"1970-01-01T00:00:00.000Z"}',
      ],
      "an array": [() => [1], "application/json", "[1]"],
      "zero": [() => 0, "application/json", "0"],
      "null": [() => null, null, ""],
      "text": [() => "hi", "text/plain;charset=UTF-8", "hi"],
      "a view": [() => bytes("abcd").subarray(1, 3), null, "bc"],
      "a buffer": [() => bytes("ab").buffer, null, "ab"],
      "a Blob": [() => new Blob(["a,b"], { type: "text/csv" }), "text/csv", "a,b"],
      "a stream": [() => streamOf(bytes("a"), bytes("b")), null, "ab"],
      "URLSearchParams": [
        () => new URLSearchParams({ a: "b c" }),
        "application/x-www-form-urlencoded;charset=UTF-8",
        "a=b+c",
      ],
    }, async (t, [make, type, text]) => {
      const request = buildRequest({ method: "POST", body: make() });
      t.must.equal([request.headers.get("content-type"), await request.text()], [type, text]);
    });

    s.it("takes the content type that is given", (t) => {
      const headers = { "Content-Type": "application/merge-patch+json" };
      const request = buildRequest({ method: "PATCH", headers, body: {} });
      t.must.equal(request.headers.get("content-type"), "application/merge-patch+json");
    });

    s.it("is the multipart that the runtime's own encoder makes", { runs: 30 }, async (t) => {
      const text = () => `${t.random.stringN(5, 'aé茶" ;\n')}x`;
      const body = new FormData();
      body.append(text(), text());
      body.append("file", new File([t.random.bytes(20)], text(), { type: "image/png" }));
      const read = async (message: Request | Response) =>
        await Promise.all(
          [...await message.formData()].map(async ([name, value]) =>
            typeof value === "string"
              ? [name, value.replaceAll("\r\n", "\n")]
              : [name, value.name, value.type, new Uint8Array(await value.arrayBuffer())]
          ),
        );
      t.must.equal(
        await read(buildRequest({ method: "POST", body })),
        await read(new Response(body)),
      );
    });
  });

  s.it("joins a header that is given twice", (t) => {
    const { headers } = buildRequest({
      headers: [["a", "1"], ["A", "2"], ["cookie", "b=1"], ["cookie", "c=2"]],
    });
    t.must.equal([...headers], [["a", "1, 2"], ["cookie", "b=1; c=2"]]);
  });

  s.it("keeps a header of any name", (t) => {
    t.must.equal(buildRequest({ headers: [["__proto__", "1"]] }).headers.get("__proto__"), "1");
  });

  s.describe("refuses", (s) => {
    const cycle: Record<string, unknown> = {};
    cycle.self = cycle;
    const post = (body: unknown) => ({ method: "POST", body });
    s.table<[unknown, string]>({
      "an unknown part": [{ url: "/" }, 'does not take "url"'],
      "a bad method": [{ method: "GET /" }, 'cannot have the method "GET /"'],
      "TRACE": [{ method: "trace" }, 'cannot have the method "trace"'],
      "a relative path": [{ path: "users" }, 'must start with "/"'],
      "an origin with a path": [{ origin: "http://shop.example/v1" }, "An origin is http or https"],
      "an unfilled parameter": [{ path: "/:id" }, '"id" of /:id is not filled'],
      "an inherited parameter": [{ path: "/:toString" }, "is not filled"],
      "an empty parameter": [{ path: "/:id", params: { id: "" } }, "is empty"],
      "the parameter ..": [{ path: "/a/:id", params: { id: ".." } }, "Cannot send /a/:id as /a/.."],
      "the parameter .": [{ path: "/:id/a", params: { id: "." } }, "a URL drops the segments"],
      "an escaped dot segment": [{ path: "/a/%2E%2e/b" }, "a URL drops the segments"],
      "half a character": [{ path: "/:id", params: { id: "\ud83d" } }, "half of a surrogate pair"],
      "an object in the query": [{ query: { a: {} } }, '"a" must be a string, number'],
      "a query that is no record": [{ query: new URLSearchParams("a=1") }, "a URLSearchParams"],
      "a line break in a header": [
        { headers: { a: "1\r\nb: 2" } },
        '"a" has a line break at index 1',
      ],
      "a closing line break": [{ headers: { a: "1\n" } }, "has a line break"],
      "a header beyond Latin-1": [{ headers: { a: "茶" } }, "the character U+8336"],
      "a control in Headers": [{ headers: new Headers({ a: "\x01" }) }, "the character U+0001"],
      "a bad header name": [{ headers: { "a\nb": "1" } }, "cannot name a header"],
      "a body on GET": [{ body: "" }, "GET / cannot have a body"],
      "a body on HEAD": [{ method: "HEAD", body: {} }, "HEAD / cannot have a body"],
      "a Map in JSON": [post({ tags: new Map([[1, 2]]) }), '"tags" in the body must be JSON data'],
      "a promise": [post(Promise.resolve({})), "it is a Promise. Await it first"],
      "a function": [post(() => {}), "must be JSON data, but it is a function"],
      "a cycle": [post(cycle), "Cannot send the body as JSON"],
      "a generator": [post((async function* () {})()), "ReadableStream.from()"],
    }, (t, [parts, message]) => mustRefuse(t, () => buildRequest(parts as RequestParts), message));
  });
});

spec("the address of a request", (s) => {
  const PIECES = [..."aZ0_.~-?=&' é", "/x", "%2F", "%", "%2e"];

  s.it("is what a URL parser makes of it", { runs: 500 }, (t) => {
    const path = `/x${t.random.array([0, 6], () => t.random.pick(PIECES)).join("")}`;
    const query = t.random.pick([{}, { a: "b c" }]);
    const built = buildUrl("http://localhost", path, {}, query);
    const { href, origin, protocol, host, hostname, pathname, search } = new URL(built.href);
    t.must.contains(built, { href, origin, protocol, host, hostname, pathname, search });
  });
});
