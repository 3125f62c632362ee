import assert from 'node:assert/strict'
import { type Codec, createApp, field, Resource, representation, type Settings } from 'devil-rest'
import { csv } from 'devil-rest/csv'
import { html } from 'devil-rest/html'
import { multipart } from 'devil-rest/multipart'
import { ndjson } from 'devil-rest/ndjson'
import { xlsx } from 'devil-rest/xlsx'
import { yaml } from 'devil-rest/yaml'

export const TYPES = {
  json: 'application/json',
  xml: 'application/xml',
  text: 'text/plain',
  form: 'application/x-www-form-urlencoded',
  yaml: 'application/yaml',
  csv: 'text/csv',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  ndjson: 'application/x-ndjson',
  multipart: 'multipart/form-data; boundary=B',
}

export const User = representation('User', {
  name: field.string(),
  zipCode: field.string({ required: false }),
  age: field.integer({ required: false }),
  price: field.decimal({ required: false }),
  active: field.boolean({ required: false }),
  joined: field.date({ required: false }),
  tags: field.list(field.string(), { required: false }),
  address: field.object({ city: field.string() }, { required: false }),
  pets: field.list(field.object({ kind: field.string() }), { required: false }),
})

/** An app with every format, whose one resource gives any value and shows what its handler received. */
export function lab(codec?: Codec, settings: Partial<Settings> = {}) {
  let held: unknown
  class Lab extends Resource {
    get() {
      return typeof held === 'function' ? held() : held
    }
    post(data) {
      held = data
    }
  }
  const resource = Object.assign(new Lab(), { representation: codec }, settings)
  const app = createApp({ routes: { '/': resource }, plugins: [yaml(), csv(), xlsx(), ndjson(), multipart(), html()] })

  async function write(format: string, value: unknown) {
    held = value
    const response = await app.fetch(`/?format=${format}`)
    const bytes = Buffer.from(await response.arrayBuffer())
    return { status: response.status, headers: response.headers, bytes, text: bytes.toString() }
  }

  /** `format` is a mapper's name or a whole Content-Type. FormData brings its own. */
  async function send(format: string, body: string | Uint8Array | FormData) {
    const headers = body instanceof FormData ? {} : { 'content-type': TYPES[format] ?? format }
    const response = await app.fetch('/', { method: 'POST', headers, body })
    return { status: response.status, problem: await response.text(), data: held }
  }

  async function read(...given: Parameters<typeof send>) {
    const { status, problem, data } = await send(...given)
    assert.equal(status, 204, problem)
    return data
  }

  async function refuses(format: string, body: Parameters<typeof send>[1], reason: RegExp, expected = 400) {
    const { status, problem, data } = await send(format, body)
    assert.equal(status, expected, problem || `It was read as ${JSON.stringify(data)}.`)
    const { detail = '', errors = {} } = JSON.parse(problem)
    assert.match([detail, ...Object.entries(errors).map(([key, messages]) => `${key} ${messages}`)].join('\n'), reason)
  }

  return { app, write, send, read, refuses }
}

/** What a body must give: a value, or a 400 whose words match. */
export type Case = [name: string, body: string | Uint8Array, outcome: unknown, contentType?: string]

export async function runCases(t, format: string, subject: ReturnType<typeof lab>, cases: Case[]) {
  for (const [name, body, outcome, type = format] of cases) {
    await t.test(name, async () => {
      if (outcome instanceof RegExp) await subject.refuses(type, body, outcome)
      else assert.deepEqual(await subject.read(type, body), outcome)
    })
  }
}

export const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le')
export const latin1 = (text: string) => Buffer.from(text, 'latin1')
