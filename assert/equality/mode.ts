/** Which differences count. Without a field, it is the equality of `equal`. */
export interface Mode {
  /** Take a bigint as its number and bytes as their text. */
  readonly loose?: boolean;
  /**
   * Compare as one of Jest's checks does. All of them tell 0 from -0. With `equal`, classes and
   * undefined properties do not count. With `subset`, nor do properties that are not expected.
   */
  readonly jest?: "strict" | "equal" | "subset";
}
