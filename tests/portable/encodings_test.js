import zlib from "node:zlib";
import { httpSpec, spec } from "@testcase/testcase";
import { onEachTransport, SANITIZED } from "./support.js";

const JSON_TEXT = '{"tea":"緑"}';
// Its zlib has no zstd, and does not notice that brotli was cut short.
const isDeno25 = globalThis.Deno?.version.deno.startsWith("2.5.");
const codings = {
  "gzip": zlib.gzipSync,
  "X-GZIP": zlib.gzipSync,
  "deflate": zlib.deflateSync,
  "Deflate": zlib.deflateRawSync,
  "br": zlib.brotliCompressSync,
  "identity": (text) => text,
  "gzip, br": (text) => zlib.brotliCompressSync(zlib.gzipSync(text)),
  ...!isDeno25 && zlib.zstdCompressSync && { zstd: zlib.zstdCompressSync },
};

spec("a body", SANITIZED, (s) => {
  onEachTransport(s, (s, transport) => {
    const api = httpSpec(s, () => () => new Response(), { transport });
    const answer = (t, body, coding) => {
      const headers = { "content-type": "application/json" };
      if (coding) headers["content-encoding"] = coding;
      api.handler.set(t, () => new Response(body, { headers }));
    };

    s.describe("loses one byte-order mark", (s) => {
      s.table({ text: String, bytes: (text) => new TextEncoder().encode(text) }, async (t, as) => {
        answer(t, as(`\ufeff${JSON_TEXT}`));
        t.must.equal(await api.reply(t), { tea: "緑" });
        t.must.equal(await (await api.send(t)).json(), { tea: "緑" });
        answer(t, as("\ufeff\ufeffa"));
        t.must.equal(await api.text().reply(t), "\ufeffa");
      });
    });

    for (const [coding, compress] of Object.entries(codings)) {
      s.it(`is decoded from ${coding}, and may be empty`, async (t) => {
        const long = t.random.hex(1000).repeat(300);
        answer(t, compress(JSON.stringify(long)), coding);
        t.must.true(await api.reply(t) === long);
        answer(t, compress(JSON_TEXT), coding);
        t.must.equal(await (await api.send(t)).json(), { tea: "緑" });
        for (const empty of [null, "", new Uint8Array()]) {
          answer(t, empty, coding);
          t.must.equal([await api.reply(t), await (await api.send(t)).text()], [undefined, ""]);
        }
      });
    }

    s.table({ "broken gzip": "gzip", "broken br": "br" }, async (t, coding) => {
      const whole = codings[coding](t.random.hex(1000));
      const cut = isDeno25 && coding === "br" ? [] : [whole.subarray(0, whole.length / 2)];
      for (const body of ["this is plain text", ...cut]) {
        answer(t, body, coding);
        t.must.contains((await t.must.rejects(api.reply(t))).message, `is not valid ${coding}`);
      }

      let stream;
      answer(t, new ReadableStream({ start: (controller) => void (stream = controller) }), coding);
      stream.enqueue(new Uint8Array(whole.subarray(0, 20)));
      const reading = (await api.send(t)).text();
      const error = t.random.error();
      stream.error(error);
      t.must.same(await t.must.rejects(reading), error);
    });

    s.table({ "endless gzip": "gzip", "endless br": "br" }, async (t, coding) => {
      let cancelled = false;
      t.defer(() => t.must.true(cancelled));
      const start = (stream) => stream.enqueue(new Uint8Array(codings[coding]("a").subarray(0, 2)));
      answer(t, new ReadableStream({ start, cancel: () => void (cancelled = true) }), coding);
      t.must.equal((await api.send(t)).status, 200);
    });

    s.it("names a coding that it cannot decode, and gives the bytes", async (t) => {
      answer(t, new Uint8Array([1, 2]), "gzip, compress");
      const reads = [
        () => api.reply(t),
        async () => (await api.send(t)).text(),
        async () => (await api.send(t)).clone().json(),
      ];
      for (const read of reads) {
        t.must.contains((await t.must.rejects(read)).message, 'content-encoding "compress"');
      }
      t.must.equal([...new Uint8Array(await (await api.send(t)).arrayBuffer())], [1, 2]);
    });
  });
});
