/** One faked JSON request: its body is parsed, and an answer is made, sent and read. */

import { script, timer } from "./contenders.ts";
import type { Group } from "./compare.ts";

const REQUESTS = `${timer({ calls: 3000, isAsync: true })}
  const url = "https://pay.example.test/charges/7";
  const headers = { "content-type": "application/json" };
  const request = async () => {
    const response = await fetch(url, { method: "POST", headers, body: '{"cents":250}' });
    if ((await response.json()).paid !== 250) throw new Error("a wrong answer");
  };`;

const BY_AXIOS = `import axios from "axios"; ${timer({ calls: 1500, isAsync: true })}
  const request = async () => {
    const { data } = await axios.post("https://pay.example.test/charges/7", { cents: 250 });
    if (data.paid !== 250) throw new Error("a wrong answer");
  };`;

const NOCK = `import nock from "nock"; ${BY_AXIOS}
  nock.disableNetConnect();
  nock("https://pay.example.test").persist().post(/charges/).reply(200, (_, body) => ({ paid: body.cents }));
  await time(request);`;

const ours = (requests: string) =>
  `import { fakeService, spec } from "@testcase/testcase"; ${requests}
  spec("fake", { timeout: 0 }, (s) => {
    const charge = fakeService(s, "https://pay.example.test").route("POST /charges/:id").json();
    charge.answer.let(s, () => ({ params, body }) => ({ id: params.id, paid: body.cents }));
    s.it("answers", () => time(request));
  });`;

const MSW = `import { http, HttpResponse } from "msw"; import { setupServer } from "msw/node";
  ${REQUESTS}
  const server = setupServer(
    http.post("https://pay.example.test/charges/:id", async ({ params, request }) =>
      HttpResponse.json({ id: params.id, paid: (await request.json()).cents })),
  );
  server.listen({ onUnhandledRequest: "error" });
  await time(request);
  server.close();`;

export const fakes: Record<string, Group> = {
  fake: {
    title: "A faked JSON request, on Node",
    contenders: {
      fakeService: {
        ...script(ours(REQUESTS)),
        command: ["node", "--test", "--test-isolation=none"],
      },
      msw: { ...script(MSW), command: ["node"] },
    },
    ratios: [["fakeService", "msw", 0.2]],
  },
  axios: {
    title: "A faked axios request, on Node",
    contenders: {
      fakeService: {
        ...script(ours(BY_AXIOS)),
        command: ["node", "--test", "--test-isolation=none"],
      },
      nock: { ...script(NOCK), command: ["node"] },
    },
    ratios: [["fakeService", "nock", 1]],
  },
};
