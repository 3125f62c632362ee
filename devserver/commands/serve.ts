// `devil build` copies this module into its output, so it must stay small and import no compiler.
import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import type { App } from '../../core/index.js'
import { type Address, addressOf, explainListen, urlOf } from '../address.js'
import { UsageError } from '../usage-error.js'

export const SERVE_FLAGS = ['port', 'host', 'workers'] as const

/** Serves an app until a signal ends it, in this process or in several. */
export async function serve(
  flags: { port?: string; host?: string; workers?: string },
  load: () => Promise<App>,
): Promise<void> {
  const address = addressOf(flags)
  if (flags.workers === undefined) return run(await load(), address, (url) => console.log(`Listening on ${url}`))
  if (!/^[1-9]\d{0,2}$/.test(flags.workers)) {
    throw new UsageError(`--workers is a number from 1 to 999, not "${flags.workers}".`)
  }
  const { default: cluster } = await import('node:cluster')
  if (cluster.isWorker) return run(await load(), address, (url) => process.send?.({ devil: 'listening', url }))
  const { superviseWorkers } = await import('./workers.js')
  return superviseWorkers(Number(flags.workers))
}

async function run(app: App, address: Address, announce: (url: string) => void): Promise<void> {
  const stop = new Promise((resolve) => {
    // These stay: a terminal, npm and a primary may each pass on the same signal.
    process.on('SIGTERM', resolve).on('SIGINT', resolve)
  })
  await app.start()
  try {
    const server = app.createServer()
    await once(server.listen(address), 'listening').catch((error) => Promise.reject(explainListen(error, address)))
    announce(urlOf({ host: address.host, port: (server.address() as AddressInfo).port }))
    await stop
  } finally {
    await app.close()
  }
}
