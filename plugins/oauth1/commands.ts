import type { Command } from '../../core/toolkit.js'
import { type Action, type Call, columns, commandOf, dayOf } from '../acl/command-line.js'
import { unknown } from '../acl/names.js'
import type { Store } from '../acl/store.js'
import { accessTokensOf } from './access-tokens.js'
import { type Consumer, consumersOf, type NewConsumer } from './consumers.js'

const statusOf = ({ approved }: Pick<Consumer, 'approved'>): string => (approved ? 'approved' : 'not approved')

function withSecret(consumer: Consumer): string {
  return columns([
    ['Consumer', `${consumer.name} (${statusOf(consumer)})`],
    ['Key', consumer.key],
    ['Secret', consumer.secret],
    ['Callback', consumer.callback ?? 'none'],
  ])
}

/** The `devil consumers` command. */
export function consumersCommand(store: () => Store): Command {
  const consumers = consumersOf(store)
  const tokens = accessTokensOf(store)
  const change = (summary: string, changes: (call: Call) => Partial<NewConsumer>): Action => [
    summary,
    async (call: Call): Promise<string> => {
      const consumer = await consumers.update(call.name, changes(call))
      return `${consumer.name} is ${statusOf(consumer)}, with the callback ${consumer.callback ?? 'oob'}`
    },
  ]
  return commandOf('consumers', 'Manages OAuth 1.0a consumers and their access tokens', {
    'add NAME [--callback URL] [--approved]': [
      'Adds a consumer, and prints its key and secret',
      async ({ name, has, value }: Call): Promise<string> =>
        withSecret(await consumers.add({ name, callback: value('callback'), approved: has('approved') })),
    ],
    'list [SEARCH]': [
      'Lists the consumers',
      async ({ name }: Call): Promise<string> =>
        columns((await consumers.list({ search: name })).items.map((one) => [one.name, one.key, statusOf(one)])),
    ],
    'show NAME': [
      "Shows a consumer's key, secret and callback",
      async ({ name }: Call): Promise<string> =>
        withSecret((await consumers.get(name)) ?? (await Promise.reject(unknown('consumer', name)))),
    ],
    'approve NAME': change('Lets the consumer in', () => ({ approved: true })),
    'suspend NAME': change('Keeps the consumer out, and keeps its tokens', () => ({ approved: false })),
    'callback NAME [URL]': change('Sets the callback, or takes it away', ({ rest }) => ({ callback: rest[0] ?? null })),
    'remove NAME': [
      'Removes the consumer, with its tokens',
      ({ name }: Call): Promise<string> => consumers.remove(name).then(() => `Removed the consumer ${name}.`),
    ],
    'tokens [NAME]': [
      'Lists access tokens, with their ids',
      async ({ name }: Call): Promise<string> => {
        const { items } = await tokens.list({ consumer: name || undefined })
        return columns(
          items.map(({ id, consumer, username, created }) => [String(id), consumer, username, dayOf(created)]),
        )
      },
    ],
    'revoke ID': [
      'Revokes an access token',
      ({ name }: Call): Promise<string> => tokens.remove(Number(name)).then(() => `Revoked access token ${name}.`),
    ],
  })
}
