import type { ServerResponse } from 'node:http'
import { setImmediate as nextTurn } from 'node:timers/promises'

type Chunk = string | Uint8Array

function asChunk(value: unknown): Chunk {
  if (typeof value === 'string' || value instanceof Uint8Array) return value
  throw new TypeError('A byte stream gave something that is neither text nor bytes.')
}

/** Takes a stream's first chunk now, so that a failure before the first byte is an ordinary error. */
export async function prime(source: AsyncIterable<unknown>): Promise<{ first?: Chunk; chunks: AsyncIterable<Chunk> }> {
  const iterator = source[Symbol.asyncIterator]()
  let held: IteratorResult<unknown> | undefined = await iterator.next()
  // Not a generator: one that was never started would not pass `return` on, and the source would stay open.
  const chunks: AsyncIterableIterator<Chunk> = {
    [Symbol.asyncIterator]: () => chunks,
    async next() {
      const step = held ?? (await iterator.next())
      held = undefined
      return step.done ? step : { value: asChunk(step.value) }
    },
    async return() {
      await iterator.return?.()
      return { done: true, value: undefined }
    },
  }
  try {
    return { first: held.done ? undefined : asChunk(held.value), chunks }
  } catch (error) {
    await chunks.return?.()
    throw error
  }
}

const BATCH = 16 * 1024

/** Writes a stream no faster than the client reads it. It rejects if the source fails, and stops if the client leaves. */
export async function pump(chunks: AsyncIterable<Chunk>, response: ServerResponse): Promise<void> {
  let text = ''
  let timer: NodeJS.Immediate | undefined
  let sinceTurn = 0
  // Small pieces that come in one turn of the event loop go out as one, and none waits longer than that.
  const flush = (): void => {
    clearImmediate(timer)
    timer = undefined
    if (text !== '' && !response.destroyed) response.write(text)
    text = ''
  }
  response.flushHeaders()
  try {
    for await (const chunk of chunks) {
      if (typeof chunk === 'string') text += chunk
      sinceTurn += chunk.length + 1
      if (typeof chunk !== 'string' || sinceTurn >= BATCH) flush()
      else timer ??= setImmediate(flush)
      if (typeof chunk !== 'string') response.write(chunk)
      if (response.writableNeedDrain) await drained(response)
      // A source that is always ready and a client that keeps up would otherwise shut out every other request.
      if (sinceTurn >= BATCH) {
        sinceTurn = 0
        await nextTurn()
      }
      if (response.destroyed) return
    }
  } finally {
    flush()
  }
  response.end()
}

function drained(response: ServerResponse): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      response.off('drain', done).off('close', done)
      resolve()
    }
    response.on('drain', done).on('close', done)
  })
}
