import type { IncomingMessage } from 'node:http'
import type proxyAddr from 'proxy-addr'
import { lazy } from './lazy.js'
import { SetupError } from './setup-error.js'

const loadProxyAddr = lazy<typeof proxyAddr>('proxy-addr')

/** The reverse proxies whose `X-Forwarded-*` headers are believed. */
export class Proxies {
  private readonly test: (address: string, hop: number) => boolean

  constructor(addresses: readonly string[]) {
    try {
      this.test = loadProxyAddr().compile([...addresses])
    } catch {
      const mend = "Give a list of addresses or ranges, such as ['10.0.0.0/8'] or ['loopback']."
      throw new SetupError('DEVIL_BAD_SETTING', `The app's trustProxy is ${JSON.stringify(addresses)}.`, mend)
    }
  }

  /** Whether the request came straight from one of them. */
  trusts(raw: IncomingMessage): boolean {
    return this.test(raw.socket.remoteAddress ?? '', 0)
  }

  /** The nearest address that is not one of them. */
  clientOf(raw: IncomingMessage): string | undefined {
    return loadProxyAddr()(raw, this.test)
  }
}
