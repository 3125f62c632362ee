import assert from 'node:assert/strict'
import { once } from 'node:events'
import { connect } from 'node:net'
import { test } from 'node:test'
import { appGiving, project } from '../support/devil.js'

const APP = `import { createApp, Reply, Resource } from 'devil-rest'
const pause = (time) => new Promise((resolve) => setTimeout(resolve, time))
class Echo extends Resource {
  get = ({ ip, headers, origin, raw }) => ({ ip, headers, origin, raw: raw.rawHeaders })
  post = (data) => new Reply(data, { status: 201, headers: { 'set-cookie': ['a=1', 'b=2'] } })
}
class Rows extends Resource {
  async *get({ query }) {
    yield 1
    await pause(20)
    if (query.fail) throw new Error('midway')
    yield 2
  }
}
class Wait extends Resource {
  async get({ signal }) {
    console.log('waiting')
    await new Promise((resolve) => signal.addEventListener('abort', resolve))
    console.log('aborted')
  }
}
class Events extends Resource {
  get = () => new Response(new ReadableStream({ start: (out) => out.enqueue(Buffer.from('data: 1\\n\\n')) }), { headers: { 'content-type': 'text/event-stream' } })
}
export default createApp({ routes: { '/echo': new Echo(), '/rows': new Rows(), '/wait': new Wait(), '/events': new Events() }, limits: { bodyBytes: 100 } })`

async function exchange(port: number, text: string) {
  const socket = connect(port, '127.0.0.1')
  let answer = ''
  socket.on('data', (chunk) => {
    answer += chunk
  })
  socket.write(text)
  await once(socket, 'close')
  return answer
}

const HEAD = 'HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n'
const POST = `POST /echo ${HEAD}Content-Type: application/json\r\n`
const REQUESTS = {
  'a body': `${POST}Content-Length: 3\r\n\r\n[1]`,
  'no body': `${POST}\r\n`,
  'a chunked body': `${POST}Transfer-Encoding: chunked\r\n\r\n2\r\n[1\r\n1\r\n]\r\n0\r\n\r\n`,
  'a body over the limit': `${POST}Content-Length: 300000\r\n\r\n${'1'.repeat(300_000)}`,
  'an expectation that is met': `${POST}Expect: 100-continue\r\nContent-Length: 3\r\n\r\n[1]`,
  'an expectation that is refused': `${POST}Expect: 100-continue\r\nContent-Length: 300\r\n\r\n`,
  HEAD: `HEAD /rows ${HEAD}\r\n`,
  OPTIONS: `OPTIONS /echo ${HEAD}\r\n`,
  'a stream to HTTP/1.0': 'GET /rows HTTP/1.0\r\n\r\n',
  'bad percent-encoding': `GET /%zz ${HEAD}\r\n`,
  'a path that is not ASCII': `GET /é ${HEAD}\r\n`,
  'a tab in the path': `GET /a\tb ${HEAD}\r\n`,
  'a trailer that never comes': `GET /nowhere ${HEAD}Trailer: x-sum\r\n\r\n`,
  'no body, of an unknown type': `POST /echo ${HEAD}Content-Type: image/png\r\n\r\n`,
  'a request to upgrade': `GET /nowhere ${HEAD}Connection: upgrade\r\nUpgrade: websocket\r\n\r\n`,
  'a made-up method': `BREW /echo ${HEAD}\r\n`,
}

test('answers as devil start does', async (t) => {
  const app = project(t, { 'app.ts': APP })
  const [dev, start] = await Promise.all([app.serve(['dev']), app.serve(['start'])])
  const lines = (answer: string) =>
    answer
      .split('\r\n')
      .filter((line) => !/^date:/i.test(line))
      .sort()
  for (const [name, text] of Object.entries(REQUESTS)) {
    await t.test(name, async () => {
      assert.deepEqual(lines(await exchange(dev.port, text)), lines(await exchange(start.port, text)))
    })
  }

  await t.test("shows the app the client's address and headers, and none of its own", async () => {
    const { body } = await dev.call('/echo', { headers: { 'x-one': '1' } })
    assert.deepEqual([body.ip, body.origin, body.headers['x-one']], ['127.0.0.1', dev.url, '1'])
    assert.doesNotMatch(JSON.stringify(body), /devil/)
    assert.equal((await dev.call('/echo', { headers: { 'x-devil-relay': '1 192.0.2.1 ' } })).body.ip, '127.0.0.1')
  })

  await t.test('cuts a stream that fails midway', async () => {
    assert.deepEqual(await dev.get('/rows'), [1, 2])
    await assert.rejects(dev.get('/rows?fail=1'), /terminated/)
  })

  await t.test('aborts the signal when the client leaves', async () => {
    const leaving = new AbortController()
    const left = assert.rejects(dev.call('/wait', { signal: leaving.signal }))
    await dev.printed(/waiting/)
    leaving.abort()
    await Promise.all([left, dev.printed(/aborted/), dev.printed(/GET \/wait --- .*The client left/)])
  })

  await t.test('ends an event stream at a reload, so that its client reconnects to the new code', async () => {
    const cut = assert.rejects((await fetch(`${dev.url}/events`)).text(), /terminated/)
    app.write('app.ts', `${APP}\n`)
    await cut
  })
})

test('answers only to local host names, unless --host says otherwise', async (t) => {
  const app = project(t, { 'app.ts': appGiving('1') })
  const status = async (port: number, host: string, path: string) =>
    (await exchange(port, `GET ${path} HTTP/1.1\r\nHost: ${host}\r\nConnection: close\r\n\r\n`)).slice(9, 12)
  const local = await app.serve(['dev'])
  for (const host of ['localhost', 'LOCALHOST:8000', 'localhost.', 'api.localhost', '127.0.0.1:1', '[::1]:8000']) {
    assert.equal(await status(local.port, host, '/it'), '200', host)
  }
  for (const host of ['example.test', 'localhost.example.test', '127.0.0.1.example.test', 'notlocalhost', '']) {
    for (const path of ['/it', '/?_doc', '/_devil/requests', '/_devil/events']) {
      assert.equal(await status(local.port, host, path), '403', host + path)
    }
  }
  const open = await app.serve(['dev', '--host', '0.0.0.0'])
  assert.equal(await status(open.port, 'example.test', '/it'), '200')
  await open.printed(/Anyone who can reach this address/)
})
