import assert from 'node:assert/strict'
import { Readable } from 'node:stream'
import { test } from 'node:test'
import { NotFound, Reply, type Request } from 'devil-rest'
import { apiToken } from 'devil-rest/auth'
import { compress } from 'devil-rest/compress'
import { cors } from 'devil-rest/cors'
import { etag } from 'devil-rest/etag'
import { getter, start } from '../support/faults.js'

const authentication = apiToken({ header: 'X-Key', verify: (key) => key })
const plugins = [cors({ origin: 'https://app.example' }), compress({ threshold: 0 }), etag()]
const lasting = { headers: { 'cache-control': 'max-age=60', vary: 'Accept-Language' } }

const RESULTS: Record<string, (request: Request) => unknown> = {
  data: ({ user }) => ({ user }),
  'no content': () => undefined,
  'an error': () => Promise.reject(new NotFound()),
  'a stream': () => Readable.from([1]),
  'a file': () => new Blob(['a']),
  'a reply with a lifetime': () => new Reply(1, lasting),
  'a native response with a lifetime': () => new Response('1', lasting),
}

for (const [what, get] of Object.entries(RESULTS)) {
  test(`${what} from a resource with authentication is private, and varies by the credentials`, async (t) => {
    const { call } = await start(t, { plugins, routes: { '/': getter(get, { authentication }) } })
    for (const sent of [{}, { 'x-key': 'ada' }, { 'x-key': 'ada', 'if-none-match': '*' }]) {
      const { headers } = await call('/', { headers: sent })
      assert.match(headers.get('cache-control') ?? '', /\bprivate\b/)
      assert.match(headers.get('vary') ?? '', /\bX-Key\b/i)
    }
  })
}

test("one caller's tag gets another no 304 for different data, and none past the guard", async (t) => {
  const routes = { '/': getter(RESULTS.data, { authentication, allowAnonymous: false }) }
  const { call } = await start(t, { plugins, routes })
  const tag = (await call('/', { headers: { 'x-key': 'ada' } })).headers.get('etag') as string
  assert.deepEqual((await call('/', { headers: { 'x-key': 'bob', 'if-none-match': tag } })).body, { user: 'bob' })
  assert.equal((await call('/', { headers: { 'if-none-match': tag } })).status, 401)
})

test('an access controller alone makes a response private, unless the handler says public', async (t) => {
  const guarded = { accessController: { checkPermission() {} } }
  const shared = () => new Reply(1, { headers: { 'cache-control': 'public, max-age=60' } })
  const { call } = await start(t, { routes: { '/own': getter(() => 1, guarded), '/shared': getter(shared, guarded) } })
  const ruleOf = async (path: string) => (await call(path)).headers.get('cache-control')
  assert.deepEqual(await Promise.all(['/own', '/shared', '/echo'].map(ruleOf)), ['private', 'public, max-age=60', null])
})
