/**
 * Node ends a process over a promise that a handler forgot to await, and all other requests with it. This reports
 * the rejection instead, unless the app listens for them itself. Call it once the app has started.
 */
export function surviveRejections(describe: (reason: unknown) => unknown = (reason) => reason): void {
  process.on('unhandledRejection', (reason) => {
    if (process.listenerCount('unhandledRejection') > 1) return
    console.error('A promise that nobody awaits was rejected:', describe(reason))
  })
}
