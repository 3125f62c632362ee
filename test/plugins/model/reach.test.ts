import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createApp, field, representation } from 'devil-rest'
import { ModelResource } from 'devil-rest/model'
import { serve } from '../../support/serve.js'
import { onBothDatabases } from './databases.js'

onBothDatabases((on) => {
  async function openPages(t, id: string) {
    await on.reset(`create table pages (${id}, site text not null, slug text not null, body text, unique (site, slug));
      insert into pages (site, slug, body) values ('a', 'home', 'of a'), ('b', 'home', 'of b')`)
    class Pages extends ModelResource {
      database = on.database
      table = 'pages'
      key = 'slug'
      operations = ['read', 'update', 'delete']
      representation = representation('Page', { site: field.string(), slug: field.string(), body: field.string() })
    }
    const plugins = [{ name: 'quiet', logError() {} }]
    const { call } = await serve(t, createApp({ routes: { '/:site/pages/:slug': new Pages() }, plugins }))
    const rows = on.database.selectFrom('pages').select('body').orderBy('site')
    return { call, bodies: async () => (await rows.execute()).map(({ body }) => body) }
  }

  test('writes one row where the key is unique only below its parent', async (t) => {
    const { call, bodies } = await openPages(t, 'id serial primary key')
    assert.equal((await call('PATCH /a/pages/home', { json: { body: 'new' } })).body.site, 'a')
    assert.deepEqual(await bodies(), ['new', 'of b'])
    assert.equal((await call('DELETE /a/pages/home')).status, 204)
    assert.deepEqual(await bodies(), ['of b'])
  })

  test('writes nothing where it cannot tell rows with the same key apart', async (t) => {
    const { call, bodies } = await openPages(t, 'id integer')
    assert.equal((await call('PATCH /a/pages/home', { json: { body: 'new' } })).status, 500)
    assert.equal((await call('DELETE /a/pages/home')).status, 500)
    assert.deepEqual(await bodies(), ['of a', 'of b'])
  })
})
