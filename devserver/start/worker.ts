import type { Socket } from 'node:net'
import type { App } from '../../core/index.js'
import { type Message, say } from './messages.js'
import { surviveRejections } from './rejections.js'
import { stopSignal } from './stopping.js'

/** Serves the connections that the primary hands over, until it says that there are no more. */
export async function work(app: App): Promise<void> {
  await app.start()
  surviveRejections()
  const server = app.createServer()
  // This is when node:http begins to track connections, for its time limits and for closing the idle ones.
  server.emit('listening')
  stopSignal().then(() => say(process, { devil: 'leaving' }))
  await new Promise<void>((resolve) => {
    process.on('message', (message: Message | null, handle) => {
      if (message?.devil === 'stop') resolve()
      if (message?.devil !== 'connection') return
      say(process, { devil: 'taken' })
      // Set up as node:http sets up those that it accepts itself.
      if (handle) server.emit('connection', Object.assign(handle as Socket, { allowHalfOpen: true }).setNoDelay())
    })
    say(process, { devil: 'ready', seconds: app.options.shutdownSeconds ?? 10 })
  })
  await app.close()
}
