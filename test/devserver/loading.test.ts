import assert from 'node:assert/strict'
import { test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { appGiving, project } from '../support/devil.js'

const FILES = {
  'package.json': '{ "type": "commonjs", "imports": { "#shade": "./lib/shade.js" } }',
  'tsconfig.json': '{ /* comments */ "extends": "./base.json" }',
  'base.json': '{ "compilerOptions": { "experimentalDecorators": true, "paths": { "@lib/*": ["./lib/*"] } } }',
  '.env': '# A comment\nFROM_FILE="from file"\nFROM_BOTH=file',
  'lib/a.ts': `import { second } from './b'
export class Twin { static self = () => Twin }
export const first = () => second()
export const meta = { url: import.meta.url, dirname: import.meta.dirname }
export const early = process.env.FROM_FILE`,
  'lib/b.ts': `import { first } from './a.ts'
export class Twin {}
type Skipped = string
export function second(): Skipped {
  return first.name + new Error().stack
}`,
  'lib/shade.ts': 'export enum Shade { Dark = 3 }',
  'lib/late.mts': 'export default await Promise.resolve("late")',
  'lib/plain.js': "const { sep } = require('node:path')\nexports.sep = sep",
  'data.json': '{ "list": [1] }',
  'node_modules/dual/package.json': '{ "exports": { "import": "./m.mjs", "require": "./c.cjs" } }',
  'node_modules/dual/m.mjs': 'export default "module"',
  'app.ts': appGiving(
    `{
      names: [a.Twin.name, b.Twin.name, this.name()], meta: a.meta, stack: a.first(), marked,
      values: [Shade.Dark, data.list, dual, sep, (await import('./lib/late.mjs')).default],
      env: [a.early, process.env.FROM_BOTH],
    }`,
    `import * as a from './lib/a.js'
import * as b from '@lib/b'
import { Shade } from '#shade'
import { sep } from './lib/plain.js'
import data from './data.json' with { type: 'json' }
import dual from 'dual'
let marked
class Decorated { @((_target, key) => { marked = key }) method() {} }`,
  ),
}

for (const command of ['dev', 'start', 'build']) {
  test(`devil ${command} runs the modules of a real project`, async (t) => {
    const app = project(t, FILES)
    const built = command === 'build'
    if (built) assert.match((await app.run(['build'])).output, /lib\/a.ts asks where it is/)
    const program = built ? [process.execPath, 'dist/app.js'] : undefined
    const server = await app.serve(built ? [] : [command], { program, env: { FROM_BOTH: 'environment' } })
    const { stack, meta, ...rest } = await server.get()
    assert.deepEqual(rest, {
      names: ['Twin', 'Twin', 'it'],
      marked: 'method',
      values: [3, [1], 'module', '/', 'late'],
      env: ['from file', 'environment'],
    })
    assert.match(stack, /^firstError\n +at second \(.*lib\/b\.ts:5:23\)\n.*lib\/a\.ts:3:28/)
    if (!built) assert.deepEqual(meta, { url: pathToFileURL(app.path('lib/a.ts')).href, dirname: app.path('lib') })
    assert.doesNotMatch(server.output(), /Warning/)
  })
}

for (const command of ['dev', 'start']) {
  test(`devil ${command} runs a JavaScript entry, with the .env beside it`, async (t) => {
    const app = project(t, {
      'src/main.js': appGiving('process.env.WORD'),
      'src/.env': 'WORD=near',
      '.env': 'WORD=far',
    })
    assert.equal(await (await app.serve([command, 'src/main.js'])).get(), 'near')
  })
}

test("devil dev serves the very app that the app's code holds, so its plugins start once", async (t) => {
  const entry = `import { createApp, Resource } from 'devil-rest'
let starts = 0
class Inner extends Resource { get = () => starts }
class It extends Resource { get = async () => (await app.fetch('/inner')).json() }
const app = createApp({ routes: { '/it': new It(), '/inner': new Inner() }, plugins: [{ name: 'p', start: () => starts++ }] })
export default app`
  assert.equal(await (await project(t, { 'app.ts': entry }).serve(['dev'])).get(), 1)
})
