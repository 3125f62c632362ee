import assert from 'node:assert/strict'
import { test } from 'node:test'
import { runInNewContext } from 'node:vm'
import { BadRequest, NotFound } from 'devil-rest'
import { html, markup } from 'devil-rest/html'
import { jsonp } from 'devil-rest/jsonp'
import { lab, User } from './support.js'

const ATTACK = '"><script>alert(1)</script>'

test('a page keeps keys, values and the query as text', async () => {
  const { app, write } = lab()
  await write('html', [{ [ATTACK]: ATTACK, link: `https://example.com/${ATTACK}`, other: 'javascript:alert(1)' }])
  const response = await app.fetch("/?a='1'&format=html")
  const page = await response.text()
  assert.doesNotMatch(page, /<script|href="javascript/)
  assert.match(page, /<th scope="col">&quot;&gt;&lt;script&gt;/)
  assert.match(page, /<a href="\?a=%271%27&amp;format=csv">csv<\/a>/)
  assert.match(response.headers.get('content-security-policy'), /script-src 'none'/)
})

test("a resource's template writes its successes, and errors keep the usual page", async () => {
  const { write } = lab(User, {
    plugins: [html({ template: (user: { name: string }) => markup`<h1>${user.name}</h1>` })],
  })
  assert.equal((await write('html', { name: '<b>' })).text, '<h1>&lt;b&gt;</h1>')
  const { status, text } = await write('html', () => Promise.reject(new NotFound('Nobody.')))
  assert.equal(status, 404)
  assert.match(text, /<title>404 Not Found.*Nobody\./s)
})

test('JSONP calls the function with the data', async () => {
  const { write } = lab(undefined, { plugins: [jsonp()] })
  const { text, headers } = await write('&callback=app.show', { a: '</script>\u2028' })
  assert.equal(runInNewContext(text, { app: { show: (data) => data.a } }), '</script>\u2028')
  assert.doesNotMatch(text, /[<\u2028]/)
  assert.equal(headers.get('content-type'), 'text/javascript; charset=utf-8')
  assert.equal(headers.get('x-content-type-options'), 'nosniff')
})

test('JSONP is off unless it is listed', async () => {
  assert.equal((await lab().write('&callback=f', { a: 1 })).text, '{"a":1}')
})

for (const query of ['callback=alert(1)//', 'callback=', 'callback=a&callback=b', 'callback=a%0A', 'format=jsonp']) {
  test(`refuses ?${query} in JSON before the handler runs`, async (t) => {
    const get = t.mock.fn()
    const response = await lab(undefined, { plugins: [jsonp()], get } as never).app.fetch(`/?${query}`)
    assert.equal(response.status, 400)
    assert.deepEqual(Object.keys((await response.json()).errors), ['callback'])
    assert.equal(get.mock.callCount(), 0)
  })
}

for (const format of ['xml', 'yaml', 'form', 'csv', 'xlsx', 'ndjson']) {
  test(`an error can be read back from ${format}`, async () => {
    const refuse = () => Promise.reject(new BadRequest('No.', { errors: { name: ['is taken', 'is long'] } }))
    const { status, bytes } = await lab(User).write(format, refuse)
    const [problem] = [await lab().read(format, bytes)].flat()
    assert.deepEqual([status, Number(problem.status), problem.detail], [400, 400, 'No.'])
    assert.deepEqual(problem.errors, { name: ['is taken', 'is long'] })
  })
}

for (const format of ['xml', 'csv', 'ndjson']) {
  test(`a stream in ${format} is the same text as the list, and fails as an error before its first item`, async () => {
    const { write } = lab(User)
    for (const users of [[], [{ name: 'a' }, { name: 'b', tags: ['x'] }]]) {
      const stream = async function* () {
        yield* users
      }
      assert.equal((await write(format, stream)).text, (await write(format, users)).text)
    }
    const failing = async function* () {
      yield await Promise.reject(new NotFound())
    }
    assert.equal((await write(format, failing)).status, 404)
  })
}
