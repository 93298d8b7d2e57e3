// From outside: real processes, with no more than the permissions that the manual names.

import assert from "node:assert/strict";

async function denoTest(flags: string[]): Promise<{ code: number; output: string }> {
  const file = new URL("./permissions_program.ts", import.meta.url).href;
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["test", "--no-check", ...flags, file],
    env: { NO_COLOR: "1" },
  }).output();
  return { code, output: new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr) };
}

Deno.test("without a permission, memory passes and the others name the flag", async () => {
  const { code, output } = await denoTest([]);
  assert.equal(code, 1, output);
  assert.match(output, /in memory \.\.\. ok/);
  assert.match(output, /The transport "socket" starts a server .* --allow-net=127\.0\.0\.1\./);
  assert.match(output, /api\.serve\(\) starts a server .* --allow-net=127\.0\.0\.1\./);
  assert.match(output, /fromNode\(\) starts a server .* --allow-net=127\.0\.0\.1\./);
});

Deno.test("that flag is enough, and nothing leaks", async () => {
  const { code, output } = await denoTest(["--allow-net=127.0.0.1"]);
  assert.equal(code, 0, output);
  assert.match(output, /1 passed \(4 steps\)/);
});
