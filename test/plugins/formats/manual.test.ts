import assert from 'node:assert/strict'
import { test } from 'node:test'
import { importExample } from '../../support/manual.js'

test("the guide's mapper passes its own check", () => assert.doesNotReject(importExample('doc/plugins.md', 'check.ts')))

test("the guide's stage wrapper times every response", async () => {
  const { default: app } = await importExample('doc/plugins.md', 'app.ts')
  assert.match((await app.fetch('/nowhere')).headers.get('server-timing'), /^app;dur=\d+\.\d$/)
})

test("the manual's resource names its download", async () => {
  const { default: app } = await importExample('doc/formats.md', 'app.ts')
  assert.equal((await app.fetch('/stock.xlsx')).headers.get('content-disposition'), 'attachment; filename="stock.xlsx"')
})
