/**
 * What is wrong with a piece of text, and how many characters into it. A caller that knows where the piece is turns
 * this into an `XupdiffError`.
 */
export class Fault extends Error {
  constructor(
    reason: string,
    readonly index = 0,
  ) {
    super(reason);
  }
}
