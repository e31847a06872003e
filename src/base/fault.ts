/** What is wrong with a piece of text, and how many characters into it. The parser knows where the piece is. */
export class Fault extends Error {
  constructor(
    reason: string,
    readonly index = 0,
  ) {
    super(reason);
  }
}
