import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto'
import { HttpError } from '../../core/index.js'
import { invalid } from './names.js'

/** 32 MiB for each hash. They are stored with it, so that a later release can raise them. */
const COST = 'ln=15,r=8,p=3'
const STORED = /^\$scrypt\$ln=(\d+),r=(\d+),p=(\d+)\$([\w+/]+)\$([\w+/]{43})$/

export const MIN_PASSWORD_LENGTH = 8
const MAX_PASSWORD_LENGTH = 1024

// Node has four worker threads, and files, DNS and compression need some too.
const MAX_RUNNING = 2
const MAX_WAITING = 100
const waiting: (() => void)[] = []
let running = 0

async function inTurn<T>(work: () => Promise<T>): Promise<T> {
  if (waiting.length >= MAX_WAITING) {
    throw new HttpError(503, 'Too many passwords are being checked.', { headers: { 'retry-after': 5 } })
  }
  if (running < MAX_RUNNING) running++
  else await new Promise<void>((resolve) => waiting.push(resolve))
  try {
    return await work()
  } finally {
    const next = waiting.shift()
    if (next) next()
    else running--
  }
}

const base64 = (bytes: Buffer): string => bytes.toString('base64').replace(/=+$/, '')
const blank = (): string => `$scrypt$${COST}$${base64(randomBytes(16))}$${base64(randomBytes(32))}`

/** Hashes a password with the cost and the salt of a stored hash. */
function derive(password: string, stored: string): Promise<Buffer> {
  const [, ln, r, p, salt = ''] = STORED.exec(stored) ?? []
  const cost = { N: 2 ** Number(ln), r: Number(r), p: Number(p), maxmem: 2 ** 30 }
  return inTurn(
    () =>
      new Promise((resolve, reject) => {
        // Keyboards differ in whether an accent is a character of its own.
        scrypt(password.normalize(), Buffer.from(salt, 'base64'), 32, cost, (error, key) =>
          error ? reject(error) : resolve(key),
        )
      }),
  )
}

/** Checks a new password, and gives it as it is stored. */
export async function hashPassword(password: string): Promise<string> {
  const { length } = [...password]
  if (length < MIN_PASSWORD_LENGTH) throw invalid('password', `must be at least ${MIN_PASSWORD_LENGTH} characters`)
  if (length > MAX_PASSWORD_LENGTH) throw invalid('password', `must be at most ${MAX_PASSWORD_LENGTH} characters`)
  const template = blank()
  return template.slice(0, -43) + base64(await derive(password, template))
}

/** Whether a password is the stored one. It takes as long when none is stored. */
export async function matches(password: string, stored: string | null | undefined): Promise<boolean> {
  const against = stored && STORED.test(stored) ? stored : blank()
  const same = timingSafeEqual(await derive(password, against), Buffer.from(against.slice(-43), 'base64'))
  return same && against === stored
}
