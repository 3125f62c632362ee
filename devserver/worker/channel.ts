import type { FromWorker } from '../protocol.js'

const send = process.send?.bind(process)
// An app that finds it would take the supervisor for a process manager, and talk to it.
process.send = undefined

/** Tells the supervisor something. If that has gone, this process is about to end anyway. */
export function tell(message: FromWorker, then: () => void = () => {}): void {
  send?.(message, undefined, undefined, then)
}
