import { HttpError, type Request } from '../../core/index.js'
import { type Awaitable, after } from '../../core/toolkit.js'
import { type Account, directoryOf } from '../acl/account.js'
import { digest, newSecret } from '../acl/secrets.js'
import { perStore, type Store, storeOf } from '../acl/store.js'
import { findAccessToken } from './access-tokens.js'
import { type Consumer, findConsumer } from './consumers.js'
import { hideProtocol, isSigned, METHODS, type Message, readMessage } from './message.js'

/** What one provider was set up with. */
export interface Rules {
  readonly challenge: string
  readonly clockSkewSeconds: number
  readonly requestTokenSeconds: number
}

/** A token of either kind, as far as a signature is concerned. */
interface Held {
  readonly secret: string
  readonly consumer_id: number
}

const REQUIRED = ['consumer_key', 'signature_method', 'signature', 'timestamp', 'nonce'].map((name) => `oauth_${name}`)
/** The most that `clockSkewSeconds` can be, and a margin for processes whose clocks differ. */
const NONCE_SECONDS = 3600 + 300
const NO_SECRET = newSecret()

const memoryOf = perStore((store) => ({
  consumers: store.cache(findConsumer),
  accessTokens: store.cache(findAccessToken),
  sweepAt: 0,
}))

export const storeFor = (request: Request): Store => storeOf(request.endpoint.app, 'oauth1()')

/** A refusal, with its name from the OAuth Problem Reporting extension. It repeats nothing that was signed. */
export function refusal({ challenge }: Rules, problem: string, message: string, status: number = 401): HttpError {
  return new HttpError(status, message, { headers: { 'www-authenticate': `${challenge}, oauth_problem="${problem}"` } })
}

/** Records a nonce, and says whether it is new. The table's key decides, so two processes cannot both accept one. */
function spendNonce(store: Store, parts: readonly unknown[], timestamp: number): Promise<boolean> {
  const memory = memoryOf(store)
  const row = { hash: digest(JSON.stringify([...parts, timestamp])), expires: (timestamp + NONCE_SECONDS) * 1000 }
  return store.run(async (database) => {
    if (memory.sweepAt < Date.now()) {
      memory.sweepAt = Date.now() + 10_000
      await database.deleteFrom('devil_oauth_nonces').where('expires', '<', Date.now()).execute()
    }
    const insert = database
      .insertInto('devil_oauth_nonces')
      .values(row)
      .onConflict((conflict) => conflict.doNothing())
    return (await insert.executeTakeFirst()).numInsertedOrUpdatedRows === 1n
  })
}

function checkForm({ protocol }: Message, rules: Rules, needed: readonly string[]): ReadonlyMap<string, string> {
  if (!protocol) throw refusal(rules, 'parameter_rejected', 'The OAuth parameters cannot be read, or one is repeated.')
  const missing = needed.filter((name) => !protocol.get(name))
  if (missing.length > 0) throw refusal(rules, 'parameter_absent', `The request lacks ${missing.join(', ')}.`)
  if (!/^1\.0a?$/i.test(protocol.get('oauth_version') ?? '1.0')) {
    throw refusal(rules, 'version_rejected', 'oauth_version must be 1.0.')
  }
  if (!METHODS.has(protocol.get('oauth_signature_method') as string)) {
    throw refusal(rules, 'signature_method_rejected', 'oauth_signature_method must be HMAC-SHA1 or HMAC-SHA256.')
  }
  const timestamp = protocol.get('oauth_timestamp') as string
  if (!/^\d+$/.test(timestamp) || Math.abs(Number(timestamp) - Date.now() / 1000) > rules.clockSkewSeconds) {
    const message = `oauth_timestamp must be within ${rules.clockSkewSeconds} seconds of the server's clock.`
    throw refusal(rules, 'timestamp_refused', message)
  }
  return protocol
}

/** Checks a signed request in full. `findToken` is left out where the consumer has no token yet. */
export async function verify<Token extends Held>(
  request: Request,
  message: Message,
  rules: Rules,
  findToken?: (token: string) => Awaitable<Token | undefined>,
): Promise<{ consumer: Consumer; token: Token; protocol: ReadonlyMap<string, string> }> {
  const protocol = checkForm(message, rules, findToken ? [...REQUIRED, 'oauth_token'] : REQUIRED)
  const store = storeFor(request)
  const consumer = await memoryOf(store).consumers.get(protocol.get('oauth_consumer_key') as string)
  const token = await findToken?.(protocol.get('oauth_token') as string)
  const signed = await isSigned(request, message, [consumer?.secret ?? NO_SECRET, token?.secret ?? ''])
  // One answer for all of these, so that it tells nobody which keys and tokens exist.
  if (!signed || !consumer || (findToken && token?.consumer_id !== consumer.id)) {
    throw refusal(rules, 'signature_invalid', 'The consumer key, the token or the signature is not valid.')
  }
  if (!consumer.approved) throw refusal(rules, 'consumer_key_refused', 'The consumer is not approved.')
  const parts = [consumer.id, protocol.get('oauth_token'), protocol.get('oauth_nonce')]
  if (!(await spendNonce(store, parts, Number(protocol.get('oauth_timestamp'))))) {
    throw refusal(rules, 'nonce_used', 'The nonce has been used.')
  }
  return { consumer, token: token as Token, protocol }
}

/** Finds the user of a request that is signed with an access token. */
export function authenticate(request: Request, rules: Rules): Awaitable<Account | undefined> {
  const identify = async (message: Message): Promise<Account> => {
    const store = storeFor(request)
    const { consumer, token } = await verify(request, message, rules, (key) => memoryOf(store).accessTokens.get(key))
    const account = await directoryOf(store).active(token.username, token.user_id)
    if (!account) throw refusal(rules, 'user_refused', "The token's user is not active.")
    await hideProtocol(request)
    request.client = consumer.key
    return account
  }
  return after(readMessage(request), (message) => message && identify(message))
}
