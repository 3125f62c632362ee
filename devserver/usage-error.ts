/** A mistake in how the command was called. Its message is all that is printed. */
export class UsageError extends Error {
  override name = 'UsageError'
}
