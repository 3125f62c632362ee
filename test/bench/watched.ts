// Runs a benchmark's app in a process of its own, so that the memory measured is the server's alone.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import type { App } from 'devil-rest'

export const isServer = process.send !== undefined

/** In the child: serves until the parent leaves, and tells its memory when asked. */
export async function serveWatched(app: Pick<App, 'listen'>) {
  process.on('disconnect', () => process.exit())
  process.on('message', () => {
    globalThis.gc?.()
    globalThis.gc?.()
    const { heapUsed, external, rss } = process.memoryUsage()
    process.send?.({ live: (heapUsed + external) / 1e6, rss: rss / 1e6 })
  })
  process.send?.((await app.listen({ port: 0 })).port)
}

/** In the parent: runs the same file again as the server. `memory` gives megabytes, `live` after a collection. */
export async function startWatched() {
  const child = fork(process.argv[1], { execArgv: [...process.execArgv, '--expose-gc'] })
  child.on('exit', (code) => {
    if (code !== 0) throw new Error('The server died.')
  })
  const [port] = await once(child, 'message')
  async function memory(): Promise<{ live: number; rss: number }> {
    child.send('memory')
    return (await once(child, 'message'))[0]
  }
  return { port: port as number, memory, stop: () => child.disconnect() }
}
