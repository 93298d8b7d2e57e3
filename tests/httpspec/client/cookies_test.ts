import { Jar } from "../../../httpspec/client/cookie_jar.ts";
import { httpSpec } from "../../../httpspec/mod.ts";
import { parseCookieDate, parseSetCookie } from "../../../httpspec/client/set_cookie.ts";
import { spec } from "../../../spec/mod.ts";
import { mustRefuse, onEachTransport } from "../support.ts";

/** Sets the cookies in its query, and replies with those that it was sent. */
function cookieHandler(request: Request): Response {
  const headers = new URL(request.url).searchParams.getAll("set").map((set) => ["set-cookie", set]);
  return Response.json(request.headers.get("cookie"), { headers });
}

spec("cookies", (s) => {
  onEachTransport(s, (s, transport) => {
    const api = httpSpec(s, () => cookieHandler, { transport });

    s.test("a stored one and those set by hand are all sent, on every route", async (t) => {
      await api.send(t, { query: { set: "stored=1" } });
      api.cookies.get(t).set("jar", "2");
      api.headers.get(t).set("cookie", "header=3");
      t.must.equal(await api.route("GET /other").reply(t), "stored=1; jar=2; header=3");
    });

    s.test("one in a header replaces the stored one of its name", async (t) => {
      await api.send(t, { query: { set: ["a=1", "b=1"] } });
      t.must.equal(await api.reply(t, { headers: { cookie: "a=2" } }), "b=1; a=2");
    });

    s.test("a comma in a date does not swallow the next one", async (t) => {
      const set = ["a=1; Expires=Fri, 01 Jan 2100 00:00:00 GMT", "b=2"];
      t.must.equal((await api.send(t, { query: { set } })).headers.getSetCookie(), set);
      t.must.equal(await api.reply(t), "a=1; b=2");
    });

    s.test("the handler can replace and remove one that was set by hand", async (t) => {
      api.cookies.get(t).set("a", "1");
      await api.send(t, { query: { set: "a=2" } });
      t.must.equal([await api.reply(t), api.cookies.get(t).get("a")], ["a=2", "2"]);
      await api.send(t, { query: { set: "a=; Max-Age=0" } });
      t.must.equal([await api.reply(t), api.cookies.get(t).get("a")], [null, undefined]);
    });

    s.describe("of parallel tests stay apart, as do their headers", (s) => {
      s.parallel();
      s.table(["a", "b", "c", "d"], async (t, name) => {
        api.headers.get(t).append("cookie", `${name}=header`);
        await api.send(t, { query: { set: `stored-${name}=1` } });
        await new Promise((resolve) => setTimeout(resolve, 5));
        t.must.equal(await api.reply(t), `stored-${name}=1; ${name}=header`);
      });
    });
  });

  s.describe("the jar", (s) => {
    const jar = s.let("jar", () => new Jar());
    const HOME = "http://www.shop.example/docs/page";
    const PAST = "Expires=Sun, 06 Nov 1994 08:49:37 GMT";

    // What is set at HOME, where the next request goes, and what it carries.
    s.table<[string[], string, string | undefined]>({
      "trims, and keeps quotes and =": [[' a = "b=c" ; HttpOnly'], HOME, 'a="b=c"'],
      "ignores a cookie with no name or no =": [["=1", "a", "; b=1"], HOME, undefined],
      "tells names apart by case": [["a=1", "A=2"], HOME, "a=1; A=2"],
      "keeps the place of a replaced cookie": [["a=1", "b=1", "a=2"], HOME, "a=2; b=1"],
      "puts longer paths first": [["a=1; Path=/", "a=2; Path=/docs"], HOME, "a=2; a=1"],
      "defaults to the directory": [["a=1"], "/docs", "a=1"],
      "keeps it from the parent": [["a=1", "b=1; Path=relative"], "/", undefined],
      "matches whole segments": [["a=1; Path=/docs"], "/docs2", undefined],
      "needs the closing slash of a path": [["a=1; Path=/docs/"], "/docs", undefined],
      "takes the last of an attribute": [["a=1; path=/x; PATH=/"], "/", "a=1"],
      "drops an expired cookie": [["a=1", `a=1; ${PAST}`, "b=1; Max-Age=-1"], HOME, undefined],
      "prefers Max-Age": [[`a=1; Max-Age=60; ${PAST}`], HOME, "a=1"],
      "ignores a bad age or date": [["a=1; Max-Age=0s; Expires=0"], HOME, "a=1"],
      "keeps it from a subdomain": [["a=1"], "//x.www.shop.example/docs", undefined],
      "ignores the port": [["a=1"], "//www.shop.example:81/docs", "a=1"],
      "shares it within a Domain": [["a=1; Domain=.SHOP.example"], "//x.shop.example/docs", "a=1"],
      "keeps a host's own beside a Domain's": [
        ["a=1", "a=2; Domain=www.shop.example", "a=3"],
        HOME,
        "a=3; a=2",
      ],
      "expires only one of those": [["a=1", `a=; Domain=www.shop.example; ${PAST}`], HOME, "a=1"],
      "matches whole labels": [["a=1; Domain=shop.example"], "//myshop.example/docs", undefined],
      "refuses another's Domain": [["a=1; Domain=tea.example"], "//tea.example/docs", undefined],
      "refuses Secure over http": [["a=1; Secure"], "https://www.shop.example/docs", undefined],
      "refuses over 4096 bytes": [[`a=${"x".repeat(4096)}`], HOME, undefined],
    }, (t, [headers, next, expected]) => {
      for (const header of headers) jar.get(t).store(new URL(HOME), header);
      t.must.equal(jar.get(t).header(new URL(next, HOME), undefined), expected);
    });

    s.it("sends a Secure cookie over https and to localhost only", (t) => {
      for (const url of ["https://shop.example", "http://localhost"]) {
        jar.get(t).store(new URL(url), "a=1; Secure");
        t.must.equal(jar.get(t).header(new URL(url), undefined), "a=1");
      }
      t.must.nil(jar.get(t).header(new URL("http://shop.example"), undefined));
    });

    s.it("holds prefixed names to their rules", (t) => {
      const url = new URL("https://shop.example");
      const headers = [
        "__Secure-a=1",
        "__Secure-b=1; Secure",
        "__Host-c=1; Secure",
        "__Host-d=1; Secure; Path=/; Domain=shop.example",
        "__Host-e=1; Secure; Path=/",
      ];
      for (const header of headers) jar.get(t).store(url, header);
      t.must.equal(jar.get(t).header(url, undefined), "__Secure-b=1; __Host-e=1");
    });

    s.it("expires a cookie by the clock, faked or not", (t) => {
      const { now } = Date;
      t.defer(() => Date.now = now);
      Date.now = () => 0;
      jar.get(t).store(new URL(HOME), "a=1; Max-Age=60");
      Date.now = () => 59_999;
      t.must.equal(jar.get(t).get("a"), "1");
      Date.now = () => 60_000;
      t.must.nil(jar.get(t).get("a"));
    });

    s.it("deletes one name, or all", (t) => {
      for (const name of ["a", "b"]) jar.get(t).set(name, "1");
      jar.get(t).delete("a");
      t.must.equal(jar.get(t).header(new URL(HOME), undefined), "b=1");
      jar.get(t).clear();
      t.must.nil(jar.get(t).get("b"));
    });

    s.it("refuses what would turn into another cookie or header", async (t) => {
      await mustRefuse(t, () => jar.get(t).set("a=b", "1"), "cannot name a cookie");
      await mustRefuse(t, () => jar.get(t).set("a", "1; b=2"), 'has a ";"');
      await mustRefuse(t, () => jar.get(t).set("a", "1\nb: 2"), "has a line break");
    });
  });

  s.describe("a date", (s) => {
    s.table<[string, string | undefined]>([
      ["Sunday, 06-Nov-94 08:49:37 GMT", "1994-11-06T08:49:37Z"],
      ["Sun Nov  6 08:49:37 1994", "1994-11-06T08:49:37Z"],
      ["1:2:3 1st JANUARY 69 +0900", "2069-01-01T01:02:03Z"],
      ["01 Jan 70 00:00:00", "1970-01-01T00:00:00Z"],
      ["30 Feb 2030 00:00:00", undefined],
      ["00 Jan 2030 00:00:00", undefined],
      ["01 Jan 1600 00:00:00", undefined],
      ["01 Jan 2030 24:00:00", undefined],
      ["01 Jan 2030 00:60:00", undefined],
      ["01 Jan 20300 00:00:00", undefined],
      ["01 Jan 2030", undefined],
      ["2030-01-01T00:00:00Z", undefined],
    ], (t, [text, iso]) => t.must.equal(parseCookieDate(text), iso ? Date.parse(iso) : undefined));

    s.it("reads the same with its parts in any order", { runs: 200 }, (t) => {
      const date = new Date(t.random.intBetween(0, 2 ** 33) * 1000);
      const [, day, month, year, time] = date.toUTCString().split(" ");
      const text = t.random.shuffle([day, month, year, time]).join(t.random.pick([" ", "-", ", "]));
      t.must.equal(parseCookieDate(text), date.getTime());
    });
  });

  s.test("a header reads the same in any order, case and spacing", { runs: 200 }, (t) => {
    const value = t.random.stringN(8, 'ab=,"%');
    const space = () => t.random.pick(["", " ", "\t "]);
    const attributes = t.random.shuffle([["Path", "/a"], ["Max-Age", "5"], ["Secure", ""], [
      "x",
      "y",
    ]])
      .map(([name, text]) =>
        `;${space()}${t.random.bool() ? name : name.toUpperCase()}${space()}=${space()}${text}`
      );
    t.must.equal(parseSetCookie(`id${space()}=${space()}${value}${attributes.join(space())}`, 1), {
      name: "id",
      value,
      expires: 5001,
      domain: undefined,
      path: "/a",
      secure: true,
    });
  });
});
