import assert from 'node:assert/strict'
import { once } from 'node:events'
import type { Socket } from 'node:net'
import { test } from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import {
  assertProblem,
  dial,
  Echo,
  getter,
  head,
  JSON_TYPE,
  KEEP,
  start,
  statusesOf,
  until,
} from '../support/faults.js'

const limits = { requestSeconds: 0.2 }
const posting = head('POST /echo', { ...JSON_TYPE, ...KEEP, 'content-length': 100_000 })

for (const [what, sent] of [
  ['nothing', ''],
  ['half of its headers', 'GET /echo HTTP/1.1\r\nhost: loc'],
  ['half of its body', `${posting}[1,`],
]) {
  test(`answers 408 to a client that sends ${what}, and closes`, async (t) => {
    const { raw, reported } = await start(t, { limits })
    assertProblem(await raw(sent), 408)
    assert.deepEqual(reported, [])
  })
}

for (const [what, sent] of [
  ['headers', 'GET /echo HTTP/1.1\r\nname: '],
  ['a body', posting],
]) {
  test(`trickling ${what} buys no more time`, async (t) => {
    const { port } = await start(t, { limits })
    const line = dial(t, port)
    line.socket.write(sent)
    await until(() => line.text || !line.socket.write('1'))
    assertProblem(line.text, 408)
  })
}

test("a resource's own time limit holds for its body", async (t) => {
  const patient = Object.assign(new Echo(), { limits: { requestSeconds: 60 } })
  const { port } = await start(t, { limits: { requestSeconds: 0.5 }, routes: { '/patient': patient } })
  const line = dial(t, port)
  line.socket.write(head('POST /patient', { ...JSON_TYPE, 'content-length': 1 }))
  await sleep(800)
  line.socket.write('1')
  await until(() => line.closed)
  assert.deepEqual(statusesOf(line.text), [200])
})

test('the time limit spares a connection that is idle between requests', async (t) => {
  const routes = { '/big': getter(() => 'x'.repeat(50_000)) }
  const { port } = await start(t, { limits: { requestSeconds: 0.5 }, routes })
  const line = dial(t, port)
  line.socket.write(head('GET /big', KEEP))
  await sleep(1000)
  line.socket.write(head('GET /echo'))
  await until(() => line.closed)
  assert.deepEqual(statusesOf(line.text), [200, 200])
})

test('the time limit spares a slow handler and a quiet stream', async (t) => {
  async function* quiet() {
    yield 'x'.repeat(1_000_000)
    yield await sleep(1200, 'late')
  }
  const own = { limits: { requestSeconds: 0.5 } }
  const routes = { '/slow': getter(() => sleep(1200, 'late'), own), '/quiet': getter(quiet, own) }
  const { call } = await start(t, { routes })
  const [slow, stream] = await Promise.all([call('/slow'), call('/quiet')])
  assert.deepEqual([slow.body, stream.body[1]], ['late', 'late'])
})

async function* endless() {
  while (true) yield 'x'.repeat(10_000)
}

for (const [what, result] of Object.entries({ 'a stream': endless, 'a large body': () => Buffer.alloc(40_000_000) })) {
  test(`hangs up on a client that stops reading ${what}`, async (t) => {
    let accepted: Socket | undefined
    const big = getter(
      ({ raw }) => {
        accepted = raw.socket
        return result()
      },
      { limits },
    )
    const { port, assertUnharmed } = await start(t, { routes: { '/big': big } })
    const { socket } = dial(t, port)
    socket.write(head('GET /big'))
    await once(socket, 'data')
    socket.pause()
    await until(() => accepted?.destroyed)
    await assertUnharmed()
  })
}
