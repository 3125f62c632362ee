import { Forbidden, type Request } from '../../core/index.js'
import { type Account, loadStanding } from '../acl/account.js'
import { digest, newSecret, sameSecret } from '../acl/secrets.js'
import type { Store } from '../acl/store.js'

const COOKIE = /(?:^|;\s*)devil_admin=([\da-f]{48})(?:;|$)/

/** One browser's cookie. Before the login it names no session, and only ties the login form to the browser. */
export class Session {
  private secret: string | undefined

  constructor(
    private readonly store: Store,
    private readonly request: Request,
    private readonly base: string,
  ) {
    this.secret = COOKIE.exec(request.headers.cookie ?? '')?.[1]
  }

  private renew(seconds?: number): string {
    this.secret = newSecret()
    const attributes = [
      `devil_admin=${this.secret}`,
      `Path=${this.base.replaceAll(';', '%3B')}`,
      'HttpOnly',
      'SameSite=Lax',
    ]
    if (seconds !== undefined) attributes.push(`Max-Age=${seconds}`)
    if (this.request.origin.startsWith('https:')) attributes.push('Secure')
    this.request.setHeader('set-cookie', attributes.join('; '))
    return this.secret
  }

  /** What each form carries. Another site cannot read the cookie, and so cannot work this out. */
  formToken(): string {
    return digest(`form ${this.secret ?? this.renew()}`)
  }

  /** Refuses a form that did not come from one of these pages. */
  checkForm(form: URLSearchParams): void {
    // A sibling subdomain can plant a cookie, but the browser still tells where the form was.
    const foreign = /^(cross|same)-site$/.test(String(this.request.headers['sec-fetch-site']))
    if (!foreign && this.secret && sameSecret(form.get('csrf') ?? '', this.formToken())) return
    throw new Forbidden('The form was out of date or came from another site, so nothing was done. Try again.')
  }

  /** The active superuser who is logged in, by the database and not the cache. */
  async user(): Promise<Account | undefined> {
    const { secret } = this
    if (!secret) return undefined
    return this.store.run(async (database) => {
      const row = await database
        .selectFrom('devil_sessions')
        .innerJoin('devil_users', 'id', 'user_id')
        .select('name')
        .where('hash', '=', digest(secret))
        .where('expires', '>', Date.now())
        .executeTakeFirst()
      const account = row && (await loadStanding(database, row.name))?.account
      return account?.active && account.superuser ? account : undefined
    })
  }

  /** Logs in under a new cookie, so that one planted earlier is worth nothing. */
  async start({ id }: Account, seconds: number): Promise<void> {
    await this.end()
    const row = { hash: digest(this.renew(seconds)), user_id: id, expires: Date.now() + seconds * 1000 }
    await this.store.run((database) => database.insertInto('devil_sessions').values(row).execute())
  }

  async end(): Promise<void> {
    const hash = digest(this.secret ?? '')
    await this.store.run((database) =>
      database
        .deleteFrom('devil_sessions')
        .where((row) => row('hash', '=', hash).or('expires', '<=', Date.now()))
        .execute(),
    )
  }
}
