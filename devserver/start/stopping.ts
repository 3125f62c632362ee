import type { Server } from 'node:net'
import { setImmediate as nextTurn } from 'node:timers/promises'

/** Resolves at the first SIGTERM or SIGINT. Later ones do nothing: a terminal and npm may each pass on the same one. */
export function stopSignal(): Promise<void> {
  return new Promise((resolve) => process.on('SIGTERM', () => resolve()).on('SIGINT', () => resolve()))
}

/** How long a stream of new connections can put off the closing of the port. */
const MOST = 1000

/**
 * Accepts the connections that the kernel is holding. Their clients are connected and have sent their requests, and
 * closing the port would reset them. Node accepts one in each turn of its loop.
 */
export async function emptyBacklog(server: Server): Promise<void> {
  let quietTurns = 0
  server.on('connection', () => {
    quietTurns = 0
  })
  for (const deadline = Date.now() + MOST; quietTurns < 2 && Date.now() < deadline; quietTurns++) await nextTurn()
}
