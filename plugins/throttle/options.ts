import type { Request, Verb } from '../../core/index.js'
import { SetupError } from '../../core/toolkit.js'

export interface ThrottleOptions {
  /** How many calls a caller may make in one window. */
  readonly limit: number
  /** The length of the window, which opens with a caller's first call. */
  readonly seconds: number
  /** The methods to count. HEAD counts as GET. Default: all. */
  readonly methods?: readonly (Verb | Uppercase<Verb>)[]
  /** Throttles of one group share a counter. */
  readonly group?: string
  /** The status of a refusal. Default: 429. */
  readonly status?: number
  /** Counts only refused credentials, by address, and stops checking them once the limit is reached. */
  readonly failedLogins?: boolean
  /** Tells callers apart in your own way. A call for which it gives `undefined` is not counted. */
  readonly key?: (request: Request) => string | number | undefined
  /** A `redis://` URL or an ioredis client, to share the count between processes. Default: this process's memory. */
  readonly redis?: string | object | undefined
  /** Starts every key in Redis. Give each app that shares a server its own. Default: `devil:throttle`. */
  readonly prefix?: string
  /** While Redis is down: answer 503 (the default), count in each process's memory, or let every call through. */
  readonly whenDown?: 'refuse' | 'memory' | 'allow'
}

const METHODS: string[] = ['get', 'post', 'put', 'patch', 'delete']
/** The memory store forgets a count with a timer, and a longer timer than this fires at once. */
const LONGEST_IN_MEMORY = Math.floor((2 ** 31 - 1) / 1000)

const isName = (value: unknown): boolean => typeof value === 'string' && value !== ''
const isRedis = (value: unknown): boolean =>
  typeof value === 'string' ? /^rediss?:\/\//.test(value) && URL.canParse(value) : 'defineCommand' in Object(value)

const RULES: Record<keyof ThrottleOptions, [(value: never) => boolean, string]> = {
  limit: [(value: number) => Number.isSafeInteger(value) && value >= 0, 'a whole number, such as 100'],
  seconds: [(value: number) => Number.isFinite(value) && value > 0, 'a number above zero, such as 60'],
  methods: [
    (value: unknown) =>
      Array.isArray(value) && value.length > 0 && value.every((one) => METHODS.includes(String(one).toLowerCase())),
    `a list of some of ${METHODS.join(', ')}`,
  ],
  group: [isName, 'a name'],
  status: [(value: number) => Number.isInteger(value) && value >= 400 && value <= 599, 'a status from 400 to 599'],
  failedLogins: [(value: unknown) => typeof value === 'boolean', 'true or false'],
  key: [(value: unknown) => typeof value === 'function', 'a function of the request'],
  redis: [isRedis, 'a URL such as redis://127.0.0.1:6379, or an ioredis client'],
  prefix: [isName, 'a name'],
  whenDown: [(value: string) => ['refuse', 'memory', 'allow'].includes(value), "'refuse', 'memory' or 'allow'"],
}

function refuse(problem: string, mend: string): never {
  throw new SetupError('DEVIL_BAD_SETTING', `throttle()'s ${problem}`, mend)
}

/** Refuses options that would leave calls uncounted without anybody noticing. */
export function checkOptions(options: ThrottleOptions): void {
  const unknown = Object.keys(options ?? {}).find((name) => !(name in RULES))
  if (unknown !== undefined) {
    const mend = `Its options are ${Object.keys(RULES).join(', ')}.`
    throw new SetupError('DEVIL_UNKNOWN_SETTING', `throttle() has no option "${unknown}".`, mend)
  }
  for (const [name, [fits, wanted]] of Object.entries(RULES)) {
    const value = options?.[name as keyof ThrottleOptions]
    if (value === undefined && name !== 'limit' && name !== 'seconds') continue
    // The value is left out of the message, because a Redis URL may hold a password.
    if (!fits(value as never))
      refuse(`${name} is ${value === undefined ? 'missing' : 'not usable'}.`, `Make it ${wanted}.`)
  }
  const { seconds, redis, whenDown } = options
  if (redis && !Number.isInteger(seconds)) refuse(`seconds is ${seconds}.`, 'Redis needs a whole number.')
  if (seconds > LONGEST_IN_MEMORY && (!redis || whenDown === 'memory')) {
    refuse('window is too long to be kept in memory.', 'Make it 24 days or less, or count in Redis alone.')
  }
}
