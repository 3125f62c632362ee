import cluster, { type Worker } from 'node:cluster'
import { UsageError } from '../usage-error.js'

/** A worker that dies sooner than this after its start is replaced after a pause, which doubles up to the same. */
const STEADY = 5000

/** Keeps `count` workers running until a signal ends them. It fails if the first ones cannot start. */
export function superviseWorkers(count: number): Promise<void> {
  const alive = new Set<Worker>()
  const listening = new Set<Worker>()
  let started = false
  let stopping = false
  let failure: Error | undefined

  return new Promise((resolve, reject) => {
    const finishIfEmpty = (): void => {
      if (alive.size === 0) failure ? reject(failure) : resolve()
    }
    const stop = (): void => {
      stopping = true
      for (const worker of alive) worker.process.kill('SIGTERM')
      finishIfEmpty()
    }
    const fork = (pause: number): void => {
      if (stopping) return
      const worker = cluster.fork()
      const born = Date.now()
      alive.add(worker)
      // The channel breaks when a worker dies, and the exit below deals with that.
      worker.on('error', () => {})
      worker.on('message', (message) => {
        if (message?.devil !== 'listening') return
        listening.add(worker)
        if (started) return
        // The first goes alone, so that a broken app says so once and a database is migrated by one process.
        if (listening.size === 1) while (alive.size < count && !stopping) fork(0)
        started = listening.size === count
        if (started) console.log(`Listening on ${message.url} with ${count} worker${count > 1 ? 's' : ''}`)
      })
      worker.on('exit', (code, signal) => {
        alive.delete(worker)
        const served = listening.delete(worker)
        if (stopping) return finishIfEmpty()
        if (!started && !served) {
          failure = new UsageError('A worker could not start.')
          return stop()
        }
        console.error(`Worker ${worker.process.pid} ended (${signal ?? `exit code ${code}`}). Starting another.`)
        const wait = Date.now() - born > STEADY ? 0 : pause
        setTimeout(fork, wait, Math.min(STEADY, wait * 2 || 100))
      })
    }
    process.on('SIGTERM', stop).on('SIGINT', stop)
    fork(0)
  })
}
