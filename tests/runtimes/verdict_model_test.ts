import { holdAgainstModel } from "./verdict_model.ts";
import { ALL_RUNNERS, on } from "./harness/mod.ts";

on(ALL_RUNNERS, "random faults give the model's exit code and JUnit", async (project) => {
  await holdAgainstModel(project, 3, 20261221);
  await holdAgainstModel(project, 24, 7, 8);
});
