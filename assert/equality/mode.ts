/** Which differences count. Without a field, it is the equality of `equal`. */
export interface Mode {
  /** Take a bigint as its number and bytes as their text. */
  readonly loose?: boolean;
  /**
   * Find values equal only if one of Jest's checks does. All of them tell 0 from -0. With `full`,
   * all else that counts for `equal` does too. With `equal`, classes and undefined properties do not
   * count. With `subset`, nor do properties that are not expected.
   */
  readonly jest?: "full" | "strict" | "equal" | "subset";
  /** With `jest`: find values different only if that check does, which cannot see all state. */
  readonly visibleOnly?: boolean;
  /** Neither value is the expected one, so matchers may be in both. */
  readonly symmetric?: boolean;
  /** Decides a pair before any other rule, unless it returns undefined. */
  readonly tester?: (actual: unknown, expected: unknown) => boolean | undefined;
}
