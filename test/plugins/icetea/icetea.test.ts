import assert from 'node:assert/strict'
import { test } from 'node:test'
import { BadRequest, createApp, field, Reply, Resource, representation, UnprocessableEntity } from 'devil-rest'
import { csv } from 'devil-rest/csv'
import { docs } from 'devil-rest/docs'
import { fields } from 'devil-rest/fields'
import { icetea } from 'devil-rest/icetea'
import { serve } from '../../support/serve.js'

const Note = representation('Note', { text: field.string(), done: field.boolean() })
const notes = ['a', 'b', 'c'].map((text) => ({ text, done: false }))

class Notes extends Resource {
  representation = Note
  postRepresentation = field.list(Note)
  get = ({ query }) =>
    query.stream
      ? (async function* () {
          yield* notes
        })()
      : notes
  post = (data) => new Reply(data, { status: 201 })
  put = (data) => ({ ...notes[0], ...data })
  delete = () => undefined
}

class Odd extends Resource {
  get({ params }) {
    if (params.how === 'moved') return new Reply(undefined, { status: 302, headers: { location: '/notes' } })
    if (params.how === 'bytes') return Buffer.from('raw')
    throw (
      { vague: new BadRequest('Not today.'), rule: new UnprocessableEntity('No.') }[params.how] ?? new Error('secret')
    )
  }
}

class Added extends Resource {
  get = () => ({ plain: true })
}

const quiet = { name: 'quiet', logError() {}, routes: () => ({ '/added': new Added() }) }

test("gives plain resources django-icetea's protocol", async (t) => {
  const plugins = [fields(), icetea(), csv(), docs(), quiet]
  const { call } = await serve(t, createApp({ routes: { '/notes': new Notes(), '/odd/:how': new Odd() }, plugins }))
  const invalid = { index: 1, type: 'Validation Error', errors: { done: ['is required'] } }
  for (const [line, json, status, body] of [
    ['/notes', undefined, 200, { data: notes }],
    ['/notes?stream=1', undefined, 200, { data: notes }],
    ['/notes?slice=::-2&field=text', undefined, 200, { data: [{ text: 'c' }, { text: 'a' }], total: 3 }],
    ['/notes.csv?slice=:1', undefined, 200, 'text,done\r\na,false\r\n'],
    ['POST /notes', [{ ...notes[0], unknown: 1 }], 200, { data: [notes[0]] }],
    ['POST /notes', [notes[0], { text: 'x' }], 400, [invalid]],
    ['PUT /notes', { done: true }, 200, { data: { text: 'a', done: true } }],
    ['DELETE /notes', undefined, 200, { data: null }],
    ['PATCH /notes', {}, 405, ''],
    ['/odd/vague', undefined, 400, { type: 'Validation Error', errors: ['Not today.'] }],
    ['/odd/rule', undefined, 422, { type: 'Unprocessable Entity Error', errors: ['No.'] }],
    ['/odd/crash', undefined, 500, { type: 'Internal Server Error', errors: ['Internal Server Error'] }],
    ['/odd/moved', undefined, 302, ''],
    ['/odd/bytes', undefined, 200, 'raw'],
    ['/added', undefined, 200, { plain: true }],
    ['/nowhere', undefined, 404],
  ] as const) {
    const answer = await call(line, { json })
    assert.deepEqual([answer.status, answer.body], [status, body ?? answer.body], line)
  }
  for (const query of ['', '?stream=1'])
    assert.match((await call(`/notes.xml${query}`)).text, /<root><data><data_item><text>a/)
  assert.match(JSON.stringify((await call('PUT /notes?_doc')).body.methods.put), /"data"/)
})
