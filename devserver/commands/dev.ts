import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import { DEFAULT_LIMITS } from '../../core/limits.js'
import { makeServer } from '../../core/server.js'
import { addressOf, explainListen, urlOf } from '../address.js'
import { answersTo } from '../dev/hosts.js'
import { relay } from '../dev/relay.js'
import { Reloader } from '../dev/reloader.js'
import { findEntry, readFlags } from '../flags.js'
import { columns } from '../paint.js'
import { type Failure, showFailure } from '../source/failure.js'

export async function run(parameters: readonly string[]): Promise<void> {
  const { argument, flags } = readFlags(parameters, ['port', 'host'])
  const entry = findEntry(argument)
  const address = addressOf(flags)
  let count = 0
  const server = makeServer((raw, response) => {
    if (!answersTo(raw.headers.host, address.host)) return void response.writeHead(403).end()
    const fail = (failure: Failure): void => void response.writeHead(500).end(showFailure(failure))
    reloader.withCurrent((outcome) =>
      'message' in outcome ? fail(outcome) : relay(++count, raw, response, outcome, fail),
    )
  }, DEFAULT_LIMITS)
  await once(server.listen(address), 'listening').catch((error) => Promise.reject(explainListen(error, address)))
  const reloader = new Reloader(entry)
  console.log(`Listening on ${urlOf({ ...address, port: (server.address() as AddressInfo).port })}`)
  reloader.on('loaded', ({ routes, milliseconds }) => console.log(columns(routes).join('\n'), milliseconds))
  reloader.on('failed', (failure) => console.error(showFailure(failure)))
  await new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve).on('SIGHUP', resolve))
  await reloader.close()
}
