import { spec } from "../../mod.ts";
import { parseFrame, toPath, userFrames } from "../../internal/call_site.ts";

spec("stack frames", (s) => {
  s.table({
    "    at file:///a/b.ts:3:9": "file:///a/b.ts",
    "    at async file:///a/b.ts:3:9": "file:///a/b.ts",
    "    at async Object.fn [as x] (/a (copy)/b.ts:3:9)": "/a (copy)/b.ts",
    "    at /a (copy)/b.ts:3:9": "/a (copy)/b.ts",
    "    at <anonymous> (C:\\a\\b.ts:3:9)": "C:\\a\\b.ts",
  }, (t, file) => t.must.equal(parseFrame(t.name), { file, line: 3, column: 9 }));

  s.it("are the user's unless they are ours or the runtime's", (t) => {
    const ours = new URL("../../spec/spec.ts", import.meta.url).href;
    const files = [ours, toPath(ours), "ext:cli/40_test.js", "node:internal/a", import.meta.url];
    const frames = userFrames(files.map((file) => `    at f (${file}:1:1)`).join("\n"));
    t.must.equal(frames.map(({ place }) => place.file), [import.meta.url]);
  });

  s.it("name files by path", (t) => {
    t.must.equal(["file:///a%20b/100%.ts", "file:///C:/a.ts"].map(toPath), [
      "/a b/100%.ts",
      "C:/a.ts",
    ]);
  });
});
