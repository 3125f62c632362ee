import { UsageError } from './usage-error.js'

/** Ends the process when `work` does, whatever timers and connections the app has left open. */
export async function exitAfter(work: () => Promise<void>, explain: (error: unknown) => unknown): Promise<never> {
  try {
    await work()
  } catch (error) {
    process.exitCode = 1
    console.error(error instanceof UsageError ? error.message : await explain(error))
  }
  // A pipe takes its time, and exit() would cut off what is still queued.
  for (const stream of [process.stdout, process.stderr]) {
    await new Promise((resolve) => stream.on('error', resolve).write('', resolve))
  }
  process.exit()
}
