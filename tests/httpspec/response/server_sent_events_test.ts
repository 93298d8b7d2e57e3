import { type ServerSentEvent, serverSentEvents } from "../../../httpspec/mod.ts";
import { spec } from "../../../spec/mod.ts";
import { bytes, Feed, mustRefuse, streamOf } from "../support.ts";

const headers = { "content-type": "text/event-stream; charset=utf-8" };

async function eventsOf(...chunks: Uint8Array[]): Promise<ServerSentEvent[]> {
  const events = [];
  for await (const event of serverSentEvents(new Response(streamOf(...chunks), { headers }))) {
    events.push(event);
  }
  return events;
}

spec("serverSentEvents", { deno: { sanitizeOps: true, sanitizeResources: true } }, (s) => {
  const message = (data: string, id = "", event = "message") => ({ event, data, id });

  s.table<[string, ServerSentEvent[]]>({
    "joins data lines": ["data: a\ndata\ndata: b:c\n\n", [message("a\n\nb:c")]],
    "strips one space": ["data:a\n\ndata:  b \n\n", [message("a"), message(" b ")]],
    "gives an event whose data is empty": ["data\n\n", [message("")]],
    "ends lines in three ways": [
      "data: a\r\rdata: b\r\n\r\ndata: c\n\r",
      ["a", "b", "c"].map((d) => message(d)),
    ],
    "ends lines in no other way": ["data: a\u2028b\n\n", [message("a\u2028b")]],
    "skips comments and other fields": [": hi\nretry: 5\nData: x\ndata : y\ndata: a\n\n", [
      message("a"),
    ]],
    "names one event only": ["event: x\ndata: a\n\ndata: b\n\n", [
      message("a", "", "x"),
      message("b"),
    ]],
    "forgets a name that had no data": ["event: x\n\ndata: a\n\n", [message("a")]],
    "keeps an id until it is reset": ["id: 1\n\ndata: a\n\nid\ndata: b\n\n", [
      message("a", "1"),
      message("b"),
    ]],
    "ignores an id with a NUL": ["id: 1\nid: 2\0\ndata: a\n\n", [message("a", "1")]],
    "strips only the first BOM": ["\ufeffdata: a\n\n\ufeffdata: b\n\n", [message("a")]],
    "drops an unfinished event": ["data: a\n\ndata: b\n", [message("a")]],
  }, async (t, [text, expected]) => t.must.equal(await eventsOf(bytes(text)), expected));

  s.it("gives the same events however the bytes are split", { runs: 300 }, async (t) => {
    const { random } = t;
    const text = () => random.stringN(random.intBetween(1, 4), "a: é茶🍵\ufeff");
    const events = random.array([0, 4], () => ({
      event: text(),
      data: random.array([1, 3], text).join("\n"),
      id: text(),
    }));
    const source = events.map(({ event, data, id }) => {
      const end = random.pick(["\n", "\r", "\r\n"]);
      const lines = [`event: ${event}`, `:${text()}`, `id: ${id}`];
      return [...lines, ...data.split("\n").map((line) => `data: ${line}`), "", ""].join(end);
    });
    const whole = bytes(random.pick(["", "\ufeff"]) + source.join(""));
    const chunks = [];
    for (let at = 0; at < whole.length;) {
      chunks.push(whole.slice(at, at += random.pick([1, 0, 2, 3, 20])));
    }
    t.must.equal(await eventsOf(...chunks), events);
  });

  s.it("keeps a BOM that starts a later chunk", async (t) => {
    t.must.equal(await eventsOf(bytes("data: "), bytes("\ufeff\n\n")), [message("\ufeff")]);
  });

  s.it("gives an event at once, and cancels the stream when the loop is left", async (t) => {
    const feed = new Feed().push("data: a\r\r");
    for await (const { data } of serverSentEvents(new Response(feed.stream, { headers }))) {
      t.must.equal(data, "a");
      break;
    }
    t.must.true(feed.cancelled);
  });

  s.it("throws the stream's own error", async (t) => {
    const feed = new Feed();
    const error = t.random.error();
    feed.fail(error);
    const events = serverSentEvents(new Response(feed.stream, { headers }));
    t.must.same(await t.must.rejects(() => events.next()), error);
  });

  s.it("refuses what would read as no events", async (t) => {
    const refuses = (given: unknown, text: string) =>
      mustRefuse(t, () => serverSentEvents(given as Response), text);
    await refuses(new Response("", { status: 500, headers }), "this is a 500");
    await refuses(Response.json({}), "of the type application/json");
    await refuses(Promise.resolve(new Response()), "an awaited Response");
    const read = new Response("", { headers });
    await read.text();
    await refuses(read, "already read");
  });
});
