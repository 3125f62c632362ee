// How long an app of 200 resources takes to type-check, alone and with a client call to each of its methods.
import { spawnSync } from 'node:child_process'
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../support/manual.js'

const folder = join(root, '.scratch', `client-types-${process.pid}`)
const each = (write: (index: number) => string) => Array.from({ length: 200 }, (_, index) => write(index)).join('\n')

const resource = (n: number) => `
const Thing${n} = representation('Thing${n}', {
  id: field.integer({ readOnly: true }),
  name${n}: field.string({ maxLength: 30 }),
  made: field.dateTime({ required: false }),
  tags: field.list(field.string()),
  owner: field.object({ email: field.email() }),
})
class Things${n} extends Resource {
  representation = Thing${n}
  get(request: Request<{ id: string }>): Output<typeof Thing${n}> { throw request }
  put(data: Input<typeof Thing${n}>) { return { ...data, id: 1 } }
}`

const files = {
  'app.ts': `import { createApp, field, type Input, type Output, representation, type Request, Resource } from 'devil-rest'
${each(resource)}
export default createApp({ routes: { ${each((n) => `'/things${n}/:id': new Things${n}(),`)} } })`,
  'calls.ts': `import { client } from 'devil-rest/client'
import type app from './app.js'
const api = client<typeof app>('/')
${each(
  (n) => `const name${n}: string = (await api.get('/things${n}/:id', { params: { id: 1 } })).name${n}
await api.put('/things${n}/:id', { params: { id: 1 }, body: { name${n}, tags: [], owner: { email: '' } } })`,
)}
// @ts-expect-error the types have not collapsed to any
;(await api.get('/things199/:id', { params: { id: 1 } })).name0`,
}

function seconds(compiler: string, file: string) {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'nodenext',
    lib: ['es2023'],
    types: ['node'],
  }
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: [file] }))
  const start = performance.now()
  const command = [join(root, 'node_modules', compiler, 'bin/tsc'), '-p', folder]
  if (spawnSync(process.execPath, command, { stdio: 'inherit' }).status !== 0)
    throw new Error(`${file} does not compile.`)
  return (performance.now() - start) / 1000
}

mkdirSync(folder, { recursive: true })
try {
  for (const [name, source] of Object.entries(files)) writeFileSync(join(folder, name), source)
  for (const compiler of ['typescript', 'typescript5']) {
    const [alone, withCalls] = [seconds(compiler, 'app.ts'), seconds(compiler, 'calls.ts')]
    const ratio = (withCalls / alone).toFixed(2)
    console.log(`${compiler}: the app ${alone.toFixed(1)} s, with 400 calls ${withCalls.toFixed(1)} s (${ratio}x)`)
  }
} finally {
  rmSync(folder, { recursive: true })
}
