/** The permission flags of a replay line. A program can ask what it may do, but not list it. */

import {
  LOOPBACK,
  type Permission,
  permitted,
  usedPermissions,
} from "../../../internal/runtime.ts";

const NAMES: Permission["name"][] = ["read", "write", "net", "env", "sys", "run", "ffi", "import"];

/** Narrow grants that tests often need by themselves. */
const COMMON: Permission[] = [{ name: "net", host: LOOPBACK }, { name: "net", host: "localhost" }];

/** Returns the function that gives the flags. For a replay, they never grant more than this run has. */
export function denoGrants(): (isForBisect?: boolean) => string[] {
  // Asked now, since a spec's own permissions may be narrower while it runs.
  // Some hosts may be imported from by default, for which Deno 2.5 calls the whole granted.
  const whole = NAMES.filter((name) =>
    permitted({ name }) && (name !== "import" || permitted({ name, host: "other.invalid" }))
  );
  if (whole.length === NAMES.length) return () => ["-A"];
  return (isForBisect) => {
    const narrow = [...COMMON.filter(permitted), ...usedPermissions.values()];
    return NAMES.flatMap((name) => {
      // It passes settings in the environment, and has results written to a temporary file.
      const isNeeded = isForBisect && (name === "env" || name === "write");
      if (isNeeded || whole.includes(name)) return [`--allow-${name}`];
      const targets = narrow.filter((each) => each.name === name)
        .flatMap(({ host, path, variable }) =>
          (host ?? path ?? variable)?.replaceAll(",", ",,") ?? []
        );
      return targets.length > 0 ? [`--allow-${name}=${[...new Set(targets)].join(",")}`] : [];
    });
  };
}
