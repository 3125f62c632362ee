import assert from 'node:assert/strict'
import { test } from 'node:test'
import { appGiving, project } from '../support/devil.js'

const TYPES = 'interface Unused {\n  only: string\n}'

/** What is put on line 5 of the entry, what is said of it, and the column that is marked. */
const MISTAKES: [string, string, RegExp, number][] = [
  ['a syntax error', "const café = 'é' +* 2", /Unexpected "\*"/, 19],
  ['a throw at start-up', "throw new Error('no database')", /no database/, 7],
  ['a missing file', "import './nowhere.js'", /Cannot find module '.\/nowhere.js'/, 8],
  ['a missing package', "import 'not-installed'", /Cannot find package 'not-installed'/, 8],
  ['a missing export', "import { absent } from 'node:fs'; absent()", /export named 'absent'/, 10],
  ['a mistake in the settings', 'createApp({ routes: { it: new Resource() } })', /^DEVIL_BAD_ROUTE/, 1],
]

test('shows file, line and code in the terminal and the response, and recovers at the next good save', async (t) => {
  const app = project(t, { 'app.ts': appGiving('1') })
  const dev = await app.serve(['dev'])
  for (const [name, line, message, column] of MISTAKES) {
    await t.test(name, async () => {
      app.write('app.ts', appGiving('1', `${TYPES}\n${line}`))
      const { status, body } = await dev.call()
      assert.deepEqual([status, body.file, body.line, body.column], [500, 'app.ts', 5, column])
      assert.match(body.detail.replace(/^app.ts:5:\d+: /, ''), message)
      assert.deepEqual(body.frame.slice(2, 4), [`> 5 | ${line}`, `    | ${' '.repeat(column - 1)}^`])
      await dev.printed(new RegExp(`app.ts:5:${column}\\n\\n.*\\n.*\\n> 5 \\| ${line.replace(/\W/g, '\\$&')}`))
      app.write('app.ts', appGiving('2'))
      assert.equal(await dev.get(), 2)
    })
  }
})

test('recovers from an import that is broken at launch, and from one that is made later', async (t) => {
  const app = project(t, {
    'app.ts': appGiving('value', "import { value } from './lib/a.js'"),
    'lib/a.ts': '\nexport const = 1',
  })
  const dev = await app.serve(['dev'])
  const broken = await dev.get()
  assert.deepEqual([broken.file, broken.line], ['lib/a.ts', 2])
  app.write('lib/a.ts', "export { value } from './later/b.js'")
  assert.match((await dev.get()).detail, /Cannot find module/)
  app.write('lib/later/b.ts', 'export const value = 7')
  await dev.printed(/Ready in/)
  assert.equal(await dev.get(), 7)
})

test('says what an entry must export', async (t) => {
  const dev = await project(t, { 'app.ts': 'export const app = 1' }).serve(['dev'])
  assert.match((await dev.get()).detail, /^DEVIL_NO_APP {2}app.ts .*\n.*export default createApp/)
})

test('gives up a start-up that never ends when a file is saved', async (t) => {
  const app = project(t, {
    'app.ts': appGiving('1', "import { writeSync } from 'node:fs'; writeSync(1, 'looping'); for (;;);"),
  })
  const dev = await app.serve(['dev'])
  await dev.printed(/looping/)
  const waiting = dev.get()
  app.write('app.ts', appGiving('2'))
  assert.equal(await waiting, 2)
})

test('explains a crash to the request that met it, and starts the app again for the next', async (t) => {
  const crashes = `const crashes = {
  timer: () => new Promise(() => setTimeout(() => { throw new Error('too late') })),
  exit: () => process.exit(3),
}`
  const dev = await project(t, { 'app.ts': appGiving("crashes[request.query.by]?.() ?? 'alive'", crashes) }).serve([
    'dev',
  ])
  assert.match((await dev.get('/it?by=timer')).detail, /^app.ts:3:\d+: Error: too late/)
  assert.equal(await dev.get(), 'alive')
  assert.match((await dev.get('/it?by=exit')).detail, /exit code 3/)
  assert.equal(await dev.get(), 'alive')
})

for (const command of ['start', 'routes', 'build']) {
  test(`devil ${command} fails on a syntax error, with its line`, async (t) => {
    const { code, output } = await project(t, { 'app.ts': appGiving('1', 'const = 1') }).run([command])
    assert.equal(code, 1)
    assert.match(output, /app.ts:2:7\n[\s\S]*> 2 \| const = 1/)
  })
}

for (const parameters of [['dev'], ['start'], ['start', '--workers', '2']]) {
  test(`devil ${parameters.join(' ')} says when its port is busy`, async (t) => {
    const app = project(t, { 'app.ts': appGiving('1') })
    const { port } = await app.serve(['start'])
    const { code, output } = await app.run(parameters, { env: { PORT: String(port) } })
    assert.equal(code, 1)
    assert.match(output, new RegExp(`^Port ${port} on 127.0.0.1 is already in use.*--port`))
    assert.doesNotMatch(output, /\n\s+at /)
  })
}

for (const parameters of [['dev'], ['start'], ['start', '--workers', '1']]) {
  test(`devil ${parameters.join(' ')} reports a promise that a handler forgot, and carries on`, async (t) => {
    const forget = "const forget = () => { Promise.reject(new Error('forgotten')); return process.pid }"
    const server = await project(t, { 'app.ts': appGiving('forget()', forget) }).serve(parameters)
    const pid = await server.get()
    await server.printed(/nobody awaits was rejected: Error: forgotten[\s\S]*app.ts:2/)
    assert.equal(await server.get(), pid)
  })
}

test('tells an entry that listens by itself not to', async (t) => {
  const app = project(t, { 'app.ts': appGiving('1') })
  const dev = await app.serve(['dev'])
  app.write('app.ts', appGiving('1', `await createApp({ routes: {} }).listen({ port: ${dev.port} })`))
  assert.match((await dev.get()).detail, /EADDRINUSE.*\nIf the entry calls app.listen\(\), take that out/)
})
