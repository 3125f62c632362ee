// A million rows to a slow client, in each format that streams: node --import tsx test/bench/stream.ts [rows]
// It fails if the server's live memory grows by a tenth of what it sends.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { get } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { createApp, field, type Request, representation } from 'devil-rest'
import { getter } from '../support/faults.js'
import { allFormats } from '../support/formats.js'
import { isServer, serveWatched, startWatched } from './watched.js'

const Row = representation('Row', { id: field.integer(), name: field.string(), email: field.email() })

async function* rows({ params }: Request) {
  for (let id = 0; id < Number(params.count); id++) yield { id, name: `User ${id}`, email: `user${id}@example.com` }
}

async function measure(count: number) {
  const server = await startWatched()
  const open = async (path: string) => (await once(get({ host: '127.0.0.1', port: server.port, path }), 'response'))[0]
  const table: Record<string, object> = {}
  for (const format of ['json', 'ndjson', 'csv', 'xml']) {
    await once((await open(`/20000.${format}`)).resume(), 'end')
    const before = await server.memory()
    const peak = { ...before }
    let [bytes, seen, pauses] = [0, 0, 0]
    for await (const chunk of await open(`/${count}.${format}`)) {
      bytes += chunk.length
      for (let at = chunk.indexOf('@'); at !== -1; at = chunk.indexOf('@', at + 1)) seen++
      if (seen < (pauses * count) / 10) continue
      // Long enough for a server with no back-pressure to run far ahead.
      await sleep(pauses++ === 0 ? 3000 : 500)
      const { live, rss } = await server.memory()
      Object.assign(peak, { live: Math.max(peak.live, live), rss: Math.max(peak.rss, rss) })
    }
    assert.equal(seen, count)
    const growth = peak.live - before.live
    table[format] = {
      'MB sent': Math.round(bytes / 1e6),
      'live MB, growth': Number(growth.toFixed(1)),
      'resident MB, before': Math.round(before.rss),
      'resident MB, peak': Math.round(peak.rss),
    }
    if (growth > bytes / 1e7) process.exitCode = 1
  }
  console.table(table)
  server.stop()
}

const routes = { '/:count': getter(rows, { representation: Row }) }
if (isServer) await serveWatched(createApp({ routes, plugins: allFormats() }))
else await measure(Number(process.argv[2] ?? 1_000_000))
