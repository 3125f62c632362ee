import assert from 'node:assert/strict'
import { once } from 'node:events'
import { Agent, get } from 'node:http'
import { test } from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import { dial, getter, head, JSON_TYPE, KEEP, start, statusesOf, until } from '../support/faults.js'

const patient = { shutdownSeconds: 60 }

test('stops accepting, closes idle connections, finishes active requests, and then stops the plugins', async (t) => {
  const events: string[] = []
  const gate = new EventTarget()
  const held = getter(async () => {
    events.push('began')
    await once(gate, 'open')
    return events.push('finished')
  })
  const plugins = ['first', 'second'].map((name) => ({ name, stop: () => events.push(name) }))
  const { app, port } = await start(t, { ...patient, plugins, routes: { '/held': held } })
  const [silent, idle, active] = [dial(t, port), dial(t, port), dial(t, port)]
  idle.socket.write(head('GET /echo', KEEP))
  active.socket.write(head('GET /held', KEEP))
  await until(() => idle.text && events.length === 1)

  const closing = app.close()
  await until(() => idle.closed && silent.closed)
  const late = dial(t, port)
  await until(() => late.closed)
  assert.equal(late.error?.code, 'ECONNREFUSED')

  gate.dispatchEvent(new Event('open'))
  await closing
  await until(() => active.closed)
  assert.match(active.text, /^HTTP\/1\.1 200 .*connection: close/is)
  assert.deepEqual(events, ['began', 'finished', 'second', 'first'])
})

for (const [what, before, after] of [
  ['headers', 'GET /echo HTTP/1.1\r\n', 'host: localhost\r\n\r\n'],
  ['body', `${head('POST /echo', { ...JSON_TYPE, ...KEEP, 'content-length': 3 })}[`, '1]'],
]) {
  test(`serves a request that is half way through its ${what}`, async (t) => {
    const { app, port, call } = await start(t, patient)
    const line = dial(t, port)
    await new Promise((resolve) => line.socket.write(before, resolve))
    await call('/echo')
    const closing = app.close()
    await sleep(250)
    line.socket.write(after)
    await closing
    await until(() => line.closed)
    assert.deepEqual(statusesOf(line.text), [200])
  })
}

test('a slow reader gets all of a large response', async (t) => {
  const { app, port } = await start(t, { ...patient, routes: { '/big': getter(() => Buffer.alloc(20_000_000, 97)) } })
  const line = dial(t, port)
  line.socket.write(head('GET /big', KEEP))
  await once(line.socket, 'data')
  line.socket.pause()
  const closing = app.close()
  await sleep(250)
  line.socket.resume()
  await closing
  await until(() => line.closed)
  assert.equal(line.text.length - line.text.indexOf('\r\n\r\n') - 4, 20_000_000)
})

test('at the deadline it cuts what is left, aborts its signal and stops the plugins', async (t) => {
  let signal: AbortSignal | undefined
  const stuck = getter((request) => {
    signal = request.signal
    return new Promise(() => {})
  })
  const stop = t.mock.fn()
  const { app, port } = await start(t, { plugins: [{ name: 'store', stop }], routes: { '/stuck': stuck } })
  const line = dial(t, port)
  line.socket.write(head('GET /stuck'))
  await until(() => signal)
  await Promise.all([app.close(), app.close()])
  await until(() => line.closed && signal?.aborted)
  assert.deepEqual([line.text, stop.mock.callCount()], ['', 1])
})

test('every pipelined request that has begun is answered', async (t) => {
  let begun = 0
  const slow = getter(() => sleep(200, ++begun))
  const { app, port } = await start(t, { ...patient, routes: { '/slow': slow } })
  const line = dial(t, port)
  line.socket.write(head('GET /slow', KEEP).repeat(3))
  await until(() => begun === 3)
  await app.close()
  await until(() => line.closed)
  assert.deepEqual(statusesOf(line.text), [200, 200, 200])
})

test('under load, each request that reached a handler is answered', async (t) => {
  let [begun, answered] = [0, 0]
  const { app, url } = await start(t, { ...patient, routes: { '/work': getter(() => sleep(++begun % 7, 'ok')) } })
  const agent = new Agent({ keepAlive: true })
  async function client() {
    while (true) {
      const [response] = await once(get(`${url}/work`, { agent }), 'response')
      await once(response.resume(), 'end')
      if (response.statusCode === 200) answered++
    }
  }
  const clients = Promise.allSettled(Array.from({ length: 20 }, client))
  await until(() => answered > 300)
  await app.close()
  await clients
  assert.equal(answered, begun)
})
