import type { Worker } from 'node:cluster'
import type { Socket } from 'node:net'
import { say } from './messages.js'

/** Deals connections to workers in turn, one at a time each, so that a busy worker is passed over. */
export class Dealer {
  private readonly waiting: Socket[] = []
  private readonly free: Set<Worker> = new Set()
  /** Connections on their way. They stay open here until the worker has them, in case it dies first. */
  private readonly handed: Map<Worker, Socket> = new Map()
  private readonly members: Set<Worker> = new Set()

  get isDone(): boolean {
    return this.waiting.length === 0 || this.members.size === 0
  }

  accept(socket: Socket): void {
    this.waiting.push(socket.on('error', () => {}))
    this.deal()
  }

  join(worker: Worker): void {
    this.members.add(worker)
    this.taken(worker)
  }

  taken(worker: Worker): void {
    this.handed.get(worker)?.destroy()
    this.handed.delete(worker)
    if (this.members.has(worker)) this.free.add(worker)
    this.deal()
  }

  /** Gives a worker no more, and says whether it was getting any. */
  leave(worker: Worker): boolean {
    this.free.delete(worker)
    return this.members.delete(worker)
  }

  /** Gives another worker what a dead one never took. */
  reclaim(worker: Worker): void {
    const socket = this.handed.get(worker)
    this.handed.delete(worker)
    this.leave(worker)
    if (socket) this.waiting.unshift(socket)
    this.deal()
  }

  private deal(): void {
    for (const worker of this.free) {
      const socket = this.waiting.shift()
      if (!socket) return
      this.free.delete(worker)
      this.handed.set(worker, socket)
      say(worker, { devil: 'connection' }, socket)
    }
  }
}
