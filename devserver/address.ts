import { once } from 'node:events'
import type { AddressInfo, Server } from 'node:net'
import { UsageError } from './usage-error.js'

export interface Address {
  readonly port: number
  readonly host: string
}

/** Where to listen: by the flags, else by `PORT` and `HOST`, else 127.0.0.1:8000. */
export function addressOf(flags: { port?: string; host?: string }, env: NodeJS.ProcessEnv = process.env): Address {
  const port = flags.port ?? (env.PORT || '8000')
  if (!/^\d{1,5}$/.test(port) || Number(port) > 65535) {
    throw new UsageError(`${flags.port === undefined ? 'PORT' : '--port'} is a number from 0 to 65535, not "${port}".`)
  }
  if (flags.host === '') throw new UsageError('--host is empty. For every interface, give 0.0.0.0 or ::.')
  return { port: Number(port), host: flags.host ?? (env.HOST || '127.0.0.1') }
}

/** Makes a server listen, and gives its URL. */
export async function listenOn(server: Server, address: Address): Promise<string> {
  await once(server.listen(address), 'listening').catch((error) => Promise.reject(explain(error, address)))
  const { host } = address
  return `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`
}

function explain({ code }: NodeJS.ErrnoException, { port, host }: Address): UsageError {
  if (code === 'EADDRINUSE') {
    return new UsageError(
      `Port ${port} on ${host} is already in use. Stop what uses it, or choose another with --port.`,
    )
  }
  if (code === 'EACCES') return new UsageError(`This user may not listen on port ${port}. Choose another with --port.`)
  return new UsageError(`Cannot listen on ${host} (${code}). Give --host an address of this machine.`)
}
