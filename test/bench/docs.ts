// How the documentation scales: node --import tsx test/bench/docs.ts
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { createApp } from 'devil-rest'
import { docs } from 'devil-rest/docs'
import { root } from '../support/manual.js'

const folder = join(root, '.scratch', `bench-docs-${process.pid}`)
mkdirSync(folder, { recursive: true })

const source = (n: number) => `import { field, Resource, representation } from 'devil-rest'
/** Things of kind ${n}. */
export default class Things${n} extends Resource {
  representation = representation('Thing${n}', { /** Its name. */ name: field.string(), size: field.integer() })
  accessController = { checkPermission() {} }
  /** Lists them. */
  get() {}
  /** Adds one. */
  post() {}
}`

/** Processor time, which other work on the machine disturbs less than it does the clock. */
async function cost(work: () => Promise<unknown>, times = 1) {
  const before = process.cpuUsage()
  for (let count = 0; count < times; count++) await work()
  const { user, system } = process.cpuUsage(before)
  return `${((user + system) / 1000 / times).toFixed(1)} ms`
}

async function measure(count: number, from: number) {
  const routes = {}
  for (let n = from; n < from + count; n++) {
    const file = join(folder, `${n}.js`)
    writeFileSync(file, source(n))
    routes[`/things${n}`] = new (await import(pathToFileURL(file).href)).default()
  }
  const app = createApp({ routes, plugins: [docs()] })
  const load = (path: string) => async () => (await app.fetch(`${path}?_doc&format=html`)).text()
  const [index, page] = [load('/'), load(`/things${from}`)]
  return {
    resources: count,
    'first page': await cost(page),
    'first index': await cost(index),
    page: await cost(page, 20),
    index: await cost(index, 20),
    'page size': `${Math.round((await page()).length / 1000)} kB`,
  }
}

try {
  await measure(1, 0)
  console.table([await measure(10, 1), await measure(500, 11)])
} finally {
  rmSync(folder, { recursive: true })
}
