import assert from 'node:assert/strict'
import { test } from 'node:test'
import { cli, project } from '../support/devil.js'
import { blocksOf } from '../support/manual.js'
import { findProgram, needs } from '../support/services.js'
import { SHOP } from './shop.js'

/** Does as a reader of the page would: saves each file, and types each command. */
async function follow(page: string, app: ReturnType<typeof project>, port?: number) {
  let typed = 0
  for (const { language, label, code } of blocksOf(page)) {
    if (label) app.write(label, code)
    for (const [, line, shown] of language === 'console' ? code.matchAll(/^\$ (.*)\n((?:[^$].*\n)*)/gm) : []) {
      const command = line
        .replace('curl localhost:8000', `curl -s --noproxy '*' 127.0.0.1:${port}`)
        .replace(/^devil/, `"${process.execPath}" "${cli}"`)
      assert.equal((await app.run(['-c', command], { program: ['sh'] })).output.trim(), shown.trim(), line)
      typed++
    }
  }
  assert.ok(typed > 0)
}

test('the tutorial works, step by step', needs('curl', findProgram('curl')), async (t) => {
  const app = project(t, { 'package.json': '{ "type": "module" }', 'app.ts': SHOP })
  const dev = await app.serve(['dev'])
  await follow('doc/tutorial.md', app, dev.port)
  assert.match((await dev.call('/books?_doc')).text, /The books on the/)

  const tests = await app.run(['--import', import.meta.resolve('tsx'), '--test', 'app.test.ts'], {
    program: [process.execPath],
  })
  assert.match(tests.output, /pass 1\n.*fail 0/)

  await app.run(['build'])
  const shipped = await app.serve([], { program: [process.execPath, 'dist/app.js'] })
  assert.deepEqual(await shipped.get('/books?_doc'), [])
})

test('the page on commands shows what they print', async (t) => {
  const app = project(t, { 'shop.ts': SHOP })
  await follow('doc/commands.md', app)
  const table = blocksOf('doc/commands.md').find(({ code }) => code.startsWith('METHODS'))
  assert.ok((await app.run(['routes', 'shop.ts'])).output.startsWith(String(table?.code)))
})
