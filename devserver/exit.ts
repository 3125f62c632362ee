import { UsageError } from './usage-error.js'

/** Ends the process when `work` does, whatever timers and connections the app has left open. */
export async function exitAfter(work: () => Promise<void>): Promise<never> {
  try {
    await work()
  } catch (error) {
    process.exitCode = 1
    if (error instanceof UsageError) console.error(error.message)
    else {
      const { failureOf, showFailure } = await import('./source/failure.js')
      console.error(showFailure(failureOf(error)))
    }
  }
  // A pipe takes its time, and exit() would cut off what is still queued.
  for (const stream of [process.stdout, process.stderr]) {
    await new Promise((resolve) => stream.on('error', resolve).write('', resolve))
  }
  process.exit()
}
