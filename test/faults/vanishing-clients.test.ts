import assert from 'node:assert/strict'
import { EventEmitter, on } from 'node:events'
import { PassThrough } from 'node:stream'
import { test } from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import { Reply, type Request } from 'devil-rest'
import { dial, getter, head, JSON_TYPE, KEEP, start, until } from '../support/faults.js'

function waiting() {
  const signals: AbortSignal[] = []
  const resource = getter(({ signal }) => {
    signals.push(signal)
    return sleep(60_000, undefined, { signal, ref: false })
  })
  return { signals, routes: { '/wait': resource } }
}

for (const leave of ['destroy', 'resetAndDestroy'] as const) {
  test(`request.signal aborts when the client leaves (${leave}), and that is no error`, async (t) => {
    const { signals, routes } = waiting()
    const { port, assertUnharmed } = await start(t, { routes })
    const { socket } = dial(t, port)
    socket.write(head('GET /wait'))
    await until(() => signals.length === 1)
    assert.equal(signals[0].aborted, false)
    socket[leave]()
    await until(() => signals[0].aborted)
    await assertUnharmed()
  })

  test(`a client that leaves in the middle of its body (${leave}) is no error`, async (t) => {
    const seen: Request[] = []
    const identify = (next) => (request) => seen.push(request) && next(request)
    const { port, assertUnharmed } = await start(t, { plugins: [{ name: 'spy', identify }], trustProxy: ['loopback'] })
    const { socket } = dial(t, port)
    socket.write(`${head('POST /echo', { ...JSON_TYPE, 'content-length': 100 })}[1`)
    await until(() => seen.length === 1)
    socket[leave]()
    await until(() => seen[0].error)
    assert.equal(typeof seen[0].ip, 'string')
    await assertUnharmed()
  })
}

test('request.signal aborts for each of several pipelined requests', async (t) => {
  const { signals, routes } = waiting()
  const { port } = await start(t, { routes })
  const { socket } = dial(t, port)
  socket.write(head('GET /wait', KEEP).repeat(20))
  await until(() => signals.length === 20)
  socket.destroy()
  await until(() => signals.every((signal) => signal.aborted))
})

test('request.signal stays quiet after a whole response', async (t) => {
  const signals: AbortSignal[] = []
  const { raw } = await start(t, { routes: { '/': getter(({ signal }) => signals.push(signal)) } })
  await raw(head('GET /'))
  assert.equal(signals[0].aborted, false)
})

test('every stream of a connection closes when the client leaves, the queued ones too', async (t) => {
  let open = 0
  async function* rows() {
    open++
    try {
      while (true) yield await sleep(1, 'x'.repeat(5000))
    } finally {
      open--
    }
  }
  const { port, assertUnharmed } = await start(t, { routes: { '/rows': getter(rows) } })
  const line = dial(t, port)
  line.socket.write(head('GET /rows', KEEP).repeat(3))
  await until(() => open === 3 && line.text.length > 100_000)
  line.socket.destroy()
  await until(() => open === 0)
  await assertUnharmed()
})

/** Sources that give one piece and then wait for ever, each with a way to tell that it was closed. */
const IDLE: Record<string, () => [source: unknown, isClosed: () => boolean]> = {
  'a Node byte stream'() {
    const stream = new PassThrough()
    stream.write('first')
    return [stream, () => stream.destroyed]
  },
  'a Node object stream'() {
    const stream = new PassThrough({ objectMode: true })
    stream.write('first')
    return [stream, () => stream.destroyed]
  },
  'a web stream'() {
    let cancelled = false
    const stream = new ReadableStream({
      start: (controller) => controller.enqueue(Buffer.from('first')),
      cancel() {
        cancelled = true
      },
    })
    return [new Reply(stream), () => cancelled]
  },
  'an iterator of events'() {
    const emitter = new EventEmitter()
    const events = on(emitter, 'news')
    emitter.emit('news', 'first')
    return [events, () => emitter.listenerCount('news') === 0]
  },
}

for (const [what, make] of Object.entries(IDLE)) {
  test(`closes ${what} that is idle when the client leaves`, async (t) => {
    const [source, isClosed] = make()
    const { port, assertUnharmed } = await start(t, { routes: { '/idle': getter(() => source) } })
    const line = dial(t, port)
    line.socket.write(head('GET /idle'))
    await until(() => line.text.includes('first'))
    assert.equal(isClosed(), false)
    line.socket.destroy()
    await until(isClosed)
    await assertUnharmed()
  })
}

test('in process, cancelling the body or aborting the call aborts request.signal', async (t) => {
  const { signals, routes } = waiting()
  async function* rows({ signal }: Request) {
    signals.push(signal)
    while (true) yield 'x'.repeat(1000)
  }
  const { app, assertUnharmed } = await start(t, { routes: { ...routes, '/rows': getter(rows) } })
  await (await app.fetch('/rows')).body?.cancel()
  const controller = new AbortController()
  const pending = app.fetch('/wait', { signal: controller.signal })
  await until(() => signals.length === 2)
  controller.abort()
  await assert.rejects(pending, { name: 'AbortError' })
  await until(() => signals.every((signal) => signal.aborted))
  await assertUnharmed()
})
