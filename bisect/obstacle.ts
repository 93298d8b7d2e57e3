/** Something that keeps the search from going on. Its message gives the cause and the fix. */
export class BisectError extends Error {}
