// Waiting on real background work, with no sleeps. Run it with: deno test examples/queue/
import { factory } from "@testcase/testcase/fixtures";
import { spec } from "@testcase/testcase/spec";
import { Waiter } from "@testcase/testcase/waiter";
import { UploadQueue } from "./queue.ts";
import type { Upload } from "./worker.ts";

const anUpload = factory<Upload>((random) => ({
  id: random.uuid(),
  owner: random.email(),
  content: random.bytes(random.intBetween(1, 64)),
}));

spec("the upload queue", { strict: true }, (s) => {
  s.noSideEffect(); // Each test has a queue and a Worker of its own.
  const queue = s.let("queue", (t) => t.use(new UploadQueue()));
  const uploads = s.let("uploads", (t) => anUpload.list(t.random, [2, 10]));
  const paused = s.letValue(false);

  s.before((t) => {
    if (paused.get(t)) queue.get(t).pause();
    for (const upload of uploads.get(t)) queue.get(t).add(upload);
  });

  s.it("finishes every upload, in order", async (t) => {
    const ids = uploads.get(t).map(({ id }) => id);
    await t.eventually((t) => t.must.equal(queue.get(t).receipts.map(({ id }) => id), ids));
  });

  s.when("the content is known", (s) => {
    const content = new TextEncoder().encode("abc");
    uploads.let(s, (t) => [anUpload.build(t.random, { content })]);

    s.then("the receipt has its SHA-256", async (t) => {
      // Wait only for the receipt, so that a wrong checksum fails at once.
      const receipt = await t.eventually((t) => t.must.notNil(queue.get(t).receipts.at(0)));
      t.must.equal(receipt, {
        id: uploads.get(t)[0].id,
        sha256: "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad",
      });
    });
  });

  s.when("an empty file comes first", (s) => {
    const empty = s.let("empty", (t) => anUpload.build(t.random, { content: new Uint8Array() }));
    uploads.let(s, (t) => [empty.get(t), ...uploads.super(t)]);

    s.then("only that one is refused", async (t) => {
      await t.eventually((t) => t.must.equal(queue.get(t).backlog, 0));
      t.must.equal(queue.get(t).receipts.filter((receipt) => "refused" in receipt), [
        { id: empty.get(t).id, refused: "the file is empty" },
      ]);
    });
  });

  s.when("it is paused", (s) => {
    paused.letValue(s, true);

    s.then("nothing is finished until it resumes", async (t) => {
      const briefly = new Waiter({ waitTimeout: 200 });
      await briefly.consistently(({ must }) => must.empty(queue.get(t).receipts), {
        signal: t.signal,
      });

      queue.get(t).resume();
      await t.eventually((t) => t.must.equal(queue.get(t).backlog, 0));
    });
  });
});
