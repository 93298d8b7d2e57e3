import { holdAgainstModel } from "./faults.ts";
import { everywhere } from "./harness/mod.ts";

everywhere("random trees with faults give the model's exit code and JUnit", async (project) => {
  await holdAgainstModel(project, 3, 20261221);
  await holdAgainstModel(project, 24, 7, 8);
});
