// What a body costs at ten times the size, in each format: node --import tsx test/bench/scaling.ts [format]
// Linear work gives a ratio near 10 and quadratic work near 100. It fails above 30.
import assert from 'node:assert/strict'
import { GCProfiler, getHeapStatistics } from 'node:v8'
import { createApp, field, Resource, representation } from 'devil-rest'
import { getter } from '../support/faults.js'
import { allFormats, type Format, parts, sent, times } from '../support/formats.js'

const Row = representation('Row', { id: field.integer(), name: field.string(), day: field.date() })
const rows = (count: number) => Array.from({ length: count }, (_, id) => ({ id, name: `n ${id}`, day: new Date(0) }))
const sink = (settings: Partial<Resource>) => Object.assign(new Resource(), { post() {} }, settings)
const app = createApp({
  routes: {
    '/rows/:count': getter(({ params }) => rows(Number(params.count)), { representation: Row }),
    '/list': sink({ postRepresentation: field.list(Row) }),
    '/wrapped': sink({ postRepresentation: field.object({ rows: field.list(Row) }) }),
    '/any': sink({}),
  },
  plugins: allFormats(),
  limits: { bodyBytes: 16 * 1024 * 1024 },
})

const written = async (format: Format, count: number) =>
  new Uint8Array(await (await app.fetch(`/rows/${count}.${format}`)).arrayBuffer())
const fields = (count: number) =>
  rows(count).flatMap(({ id, name }) =>
    Object.entries({ id, name, day: '1970-01-01' }).map(([key, value]) => [`rows[${id}][${key}]`, `${value}`]),
  ) as [string, string][]

/** Prepares a call of a size. */
type Case = [Format, what: string, (count: number) => Promise<() => Promise<Response>>]

const reading = (format: Format, what: string, path: string, make: (count: number) => unknown): Case => [
  format,
  `read ${what}`,
  async (count) => {
    const init = sent(format, (await make(count)) as string)
    return () => app.fetch(path, init)
  },
]

const CASES: Case[] = [
  ...(['json', 'ndjson', 'xml', 'yaml', 'csv', 'xlsx'] as const).flatMap((format): Case[] => [
    reading(format, 'rows', '/list', (count) => written(format, count)),
    [format, 'write rows', async (count) => () => app.fetch(`/rows/${count}.${format}`)],
  ]),
  reading('form', 'rows', '/wrapped', (count) => `${new URLSearchParams(fields(count))}`),
  // A form may have 10,000 parts, and a row is three.
  reading('multipart', 'a part for each count', '/wrapped', (count) => parts(fields(Math.floor(count / 3)))),
  reading('json', 'keys', '/any', (count) => `{${times(count * 3, (n) => `"k${n}":1`, ',')}}`),
  reading('xml', 'keys', '/any', (count) => `<root>${times(count * 3, (n) => `<k${n}>1</k${n}>`)}</root>`),
  reading('yaml', 'keys', '/any', (count) => times(count * 3, (n) => `k${n}: 1\n`)),
  reading('form', 'keys', '/any', (count) => times(count * 3, (n) => `k${n}=1`, '&')),
  reading('csv', 'keys', '/any', (count) => `${times(count, (n) => `k${n}`, ',')}\n${times(count, () => '1', ',')}\n`),
]

/** The least of five runs: processor time, which a busy machine affects least, and all that the heap handed out. */
async function cost(call: () => Promise<Response>) {
  const least = { ms: Number.POSITIVE_INFINITY, bytes: Number.POSITIVE_INFINITY }
  for (let run = 0; run < 5; run++) {
    const profiler = new GCProfiler()
    profiler.start()
    const [cpu, heap] = [process.cpuUsage(), getHeapStatistics().used_heap_size]
    const response = await call()
    const answer = await response.text()
    const { user, system } = process.cpuUsage(cpu)
    let bytes = getHeapStatistics().used_heap_size - heap
    for (const { beforeGC, afterGC } of profiler.stop().statistics) {
      bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize
    }
    assert.ok(response.ok, answer)
    least.ms = Math.min(least.ms, (user + system) / 1000)
    least.bytes = Math.min(least.bytes, bytes)
  }
  return least
}

const round = (value: number) => Number(value.toFixed(1))
const table: Record<string, object> = {}
for (const [format, what, prepare] of CASES.filter(([format]) => format === (process.argv[2] ?? format))) {
  // The large one first, so that both are measured with the code warm.
  const large = await cost(await prepare(10_000))
  const usual = await cost(await prepare(1000))
  const [time, memory] = [large.ms / usual.ms, large.bytes / usual.bytes]
  table[`${format}: ${what}`] = {
    'ms, 1,000': round(usual.ms),
    'ms, 10,000': round(large.ms),
    'time ratio': round(time),
    'MB allocated, 10,000': round(large.bytes / 1e6),
    'memory ratio': round(memory),
  }
  if (time > 30 || memory > 30) process.exitCode = 1
}
console.table(table)
