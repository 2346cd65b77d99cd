/** What is wrong with a file at the point that has been reached. `readRecords` adds the record and line. */
export class Fault extends Error {
  constructor(
    readonly kind: 'text' | 'syntax' | 'unfinished' | 'documentBytes' | 'jsonDepth',
    reason: string,
  ) {
    super(reason);
  }
}
