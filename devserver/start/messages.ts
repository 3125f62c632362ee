import type { Worker } from 'node:cluster'
import type { Socket } from 'node:net'

/** What a primary and its workers say, under a key that sets it apart from an app's own messages. */
export interface Message {
  /**
   * A worker says `ready`, `taken` for each connection, and `leaving` when it gets a signal. The primary says
   * `connection` with a socket, and `stop` after the last.
   */
  readonly devil?: 'ready' | 'taken' | 'leaving' | 'connection' | 'stop'
  /** With `ready`: how long the app waits for its requests when it stops. */
  readonly seconds?: number
}

/** Sends a message. If the other process has died, its exit is what deals with that. */
export function say(to: NodeJS.Process | Worker, message: Message, socket?: Socket): void {
  ;(to as Worker).send(message, socket, { keepOpen: true }, () => {})
}
