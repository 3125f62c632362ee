import assert from 'node:assert/strict'
import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { after, describe, test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { openapiDocument } from 'devil-rest/openapi'
import { testClient } from 'devil-rest/testing'
import { exampleOf } from '../../../dist/plugins/docs/examples.js'
import { root } from '../../support/manual.js'
import { assertDescribed, assertTypesCompile, assertValid, compilerFor, operationsOf } from './support.js'

const folder = mkdtempSync(join(tmpdir(), 'devil-examples-'))
process.chdir(folder)
process.env.ACCOUNTS_DATABASE = join(folder, 'accounts.sqlite')
after(() => rmSync(folder, { recursive: true }))

const ORDER = ['POST', 'GET', 'PUT', 'PATCH', 'DELETE']
const superuser = { id: 1, username: 'ada', active: true, superuser: true }

/** The calls to make to an operation: one that should work, and some that should not. */
function callsOf({ path, operation }, endpoint) {
  const needed = (operation.parameters ?? []).filter((one) => one.in === 'query' && one.required)
  const sample = endpoint.query && exampleOf(endpoint.query, 'request')
  const query = Object.fromEntries(needed.map(({ name }) => [name, sample[name]]))
  const body = endpoint.input && exampleOf(endpoint.input, 'request')
  const good = { url: path.replace(/{.*?}/g, '1'), body, options: { query, user: superuser } }
  return [
    { ...good, url: path.replace(/{.*?}/g, '987654') },
    { ...good, options: { query, headers: { authorization: 'Bearer wrong' } } },
    { ...good, options: { ...good.options, headers: { accept: 'image/x-unknown' } } },
    ...(endpoint.takesBody ? [{ ...good, body: { notAField: 1 } }] : []),
    { ...good, options: { query } },
    good,
  ]
}

for (const name of readdirSync(join(root, 'examples'))) {
  const entry = join(root, 'examples', name, 'app.ts')
  if (!existsSync(entry)) continue
  const { default: app } = await import(pathToFileURL(entry).href)
  const document = await openapiDocument(app)

  describe(`the OpenAPI document of examples/${name}`, () => {
    test('is valid', () => assertValid(document))

    test('gives types that compile', () => {
      const [{ operation }] = operationsOf(document)
      return assertTypesCompile(document, `export type First = operations['${operation.operationId}']['responses']`)
    })

    test('describes real responses, successes and errors', async (t) => {
      const api = testClient(app)
      t.after(() => api.close())
      const compile = compilerFor(document)
      const operations = operationsOf(document).sort((a, b) => ORDER.indexOf(a.method) - ORDER.indexOf(b.method))
      const missed: string[] = []
      for (const one of operations) {
        const verb = one.method.toLowerCase()
        const path = one.path.replace(/{(.*?)}/g, ':$1')
        const endpoint = app.endpoints.find((other) => other.verb === verb && other.route.path === path)
        const statuses = []
        for (const { url, body, options } of callsOf(one, endpoint)) {
          const response = await api.with(options)[verb](url, body)
          assertDescribed(compile, one.operation, response)
          statuses.push(response.status)
        }
        if (Math.min(...statuses) >= 300) missed.push(`${one.method} ${one.path} ${statuses}`)
      }
      assert.deepEqual(missed, [])
    })
  })
}
