import { createDraft } from "../../../httpspec/request/draft.ts";
import { toResponse } from "../../../httpspec/response/answer.ts";
import { sendRequest } from "../../../httpspec/transport/http1.ts";
import { spec, type TestCase } from "../../../spec/mod.ts";
import { bytes, mustRefuse } from "../support.ts";

/** The response that a server gives by sending `text` in random pieces and then closing. */
async function receive(t: TestCase, text: string): Promise<[number, string | null, string]> {
  let left = bytes(text);
  const read = () => {
    const piece = left.subarray(0, t.random.intBetween(1, 9));
    left = left.subarray(piece.length);
    return Promise.resolve(piece.length > 0 ? piece : undefined);
  };
  const connection = { localPort: 0, read, write: () => Promise.resolve(), close() {} };
  const draft = createDraft("GET", new URL("http://localhost"), new Map(), undefined, "auto");
  const response = toResponse(await sendRequest(connection, draft));
  return [response.status, response.headers.get("a"), await response.text()];
}

spec("a response on the wire", { runs: 30 }, (s) => {
  const HEAD = "HTTP/1.1 201 Created\r\nA:  b:c\r\n";
  const framed = {
    "with a length": `${HEAD}Content-Length: 12\r\n\r\none\r\ntwo 茶`,
    "in chunks":
      `${HEAD}Transfer-Encoding: Chunked\r\n\r\n2;x=y\r\non\r\nA\r\ne\r\ntwo 茶\r\n0\r\n`,
  };

  s.describe("reads the same however it is split", (s) => {
    s.table({
      ...framed,
      "up to the close": `${HEAD}\r\none\r\ntwo 茶`,
      "after early hints": `HTTP/1.1 103\r\nA: early\r\n\r\n${framed["with a length"]}`,
    }, async (t, text) => t.must.equal(await receive(t, text), [201, "b:c", "one\r\ntwo 茶"]));
  });

  s.describe("is an error wherever it is cut", (s) => {
    s.table(framed, (t, text) => {
      const cut = text.slice(0, t.random.intN(text.length));
      return mustRefuse(t, () => receive(t, cut), "The server closed the connection");
    });
  });

  s.it("is an error if it is not HTTP", (t) => mustRefuse(t, () => receive(t, "hi\n"), '"hi"'));
});
