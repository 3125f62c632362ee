import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import https from 'node:https'
import type { AddressInfo } from 'node:net'
import { Readable } from 'node:stream'
import { json } from 'node:stream/consumers'
import { type TestContext, test } from 'node:test'
import { createApp } from 'devil-rest'
import express from 'express'
import { Echo, getter, JSON_TYPE } from '../support/faults.js'
import { findProgram, needs } from '../support/services.js'

function makeApp() {
  const reported: unknown[] = []
  let started = 0
  const routes = {
    '/': getter(({ origin, basePath, path }) => ({ origin, basePath, path, started })),
    '/echo/:id?': new Echo(),
    '/rows': getter(() => Readable.from([1, 2])),
  }
  const plugin = { name: 'store', start: async () => started++, logError: (error: unknown) => reported.push(error) }
  return { reported, listener: createApp({ routes, plugins: [plugin], limits: { bodyBytes: 50 } }).listener }
}

async function portOf(t: TestContext, server: Server) {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.after(() => server.close().closeAllConnections())
  return (server.address() as AddressInfo).port
}

test('mounts under a prefix in Express, beside its own routes, and starts the plugins once', async (t) => {
  const outer = express().use('/api', makeApp().listener)
  outer.get('/own', (_request, response) => response.json('own'))
  const origin = `http://127.0.0.1:${await portOf(t, createServer(outer))}`
  const read = async (path: string, body?: string) =>
    (await fetch(origin + path, body ? { method: 'POST', body, headers: JSON_TYPE } : {})).json()
  const home = { origin, basePath: '/api', path: '/', started: 1 }
  assert.deepEqual(await Promise.all([read('/api'), read('/api/')]), [home, home])
  assert.deepEqual(await read('/api/echo/7.json?a=1'), { query: { a: '1' }, params: { id: '7' } })
  assert.deepEqual(await read('/api/echo', '[1]'), { data: [1] })
  assert.deepEqual(await read('/api/rows'), [1, 2])
  assert.equal((await read('/api/echo', '1'.repeat(51))).status, 413)
  assert.equal((await read('/api/nowhere')).status, 404)
  assert.equal(await read('/own'), 'own')
})

test('behind a body parser it says so, and does not wait for a body that is gone', async (t) => {
  const { listener, reported } = makeApp()
  const port = await portOf(t, createServer(express().use(express.json()).use('/api', listener)))
  const response = await fetch(`http://127.0.0.1:${port}/api/echo`, { method: 'POST', body: '[1]', headers: JSON_TYPE })
  assert.equal(response.status, 500)
  assert.match(String(reported), /Mount it ahead of any body parser/)
})

test('serves through node:https', needs('openssl', findProgram('openssl')), async (t) => {
  const command = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout - -subj /CN=localhost'
  const pem = execFileSync('openssl', command.split(' '), { stdio: 'pipe' })
  const port = await portOf(t, https.createServer({ key: pem, cert: pem }, makeApp().listener))
  const [response] = await once(https.get({ host: '127.0.0.1', port, ca: pem, servername: 'localhost' }), 'response')
  assert.deepEqual(await json(response), { origin: `https://127.0.0.1:${port}`, basePath: '', path: '/', started: 1 })
})
