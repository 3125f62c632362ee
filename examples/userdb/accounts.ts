import type { Authenticator } from 'devil-rest'
import { type Account, acl } from 'devil-rest/acl'
import { jwt } from 'devil-rest/auth'
import { oauth1 } from 'devil-rest/oauth1'

const { ACCOUNTS_DATABASE, JWT_SECRET } = process.env

// By default in accounts.sqlite, which starts empty. `devil users add NAME --superuser` adds the first user.
export const accounts = acl({ database: ACCOUNTS_DATABASE })

export const oauth = oauth1()

function singleSignOn(secret: string): Authenticator<Account> {
  return jwt({ secret, issuer: 'single-sign-on', audience: 'phone-book', user: ({ sub }) => accounts.activeUser(sub) })
}

// A password, an API token, OAuth 1.0a or a JWT: each leads to the same account, with the same permissions.
export const anyLogin: Authenticator<Account>[] = [
  ...accounts.authentication,
  oauth,
  ...(JWT_SECRET ? [singleSignOn(JWT_SECRET)] : []),
]
