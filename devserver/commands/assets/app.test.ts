import assert from 'node:assert/strict'
import { after, test } from 'node:test'
import app from './app.js'

after(() => app.close())

function post(path: string, data: unknown): Promise<Response> {
  return app.fetch(path, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(data),
  })
}

test('keeps a note that is added', async () => {
  const added = await post('/notes', { text: 'Water the plants' })
  assert.equal(added.status, 201)
  const shown = await app.fetch(String(added.headers.get('location')))
  assert.deepEqual(await shown.json(), { id: 1, text: 'Water the plants', done: false })
})

test('refuses a note with no text', async () => {
  const refused = await post('/notes', {})
  assert.equal(refused.status, 400)
  assert.match(await refused.text(), /"text":\["is required"\]/)
})
