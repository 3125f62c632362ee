import type { Command } from '../../core/toolkit.js'
import type { Account } from './account.js'
import { type Action, type Call, columns, commandOf, dayOf } from './command-line.js'
import { permissionsNeeded } from './controller.js'
import { type Groups, groupsOf } from './groups.js'
import { claimName, idOf, unknown } from './names.js'
import { permissionsOf } from './permissions.js'
import { readPassword } from './prompt.js'
import type { Store } from './store.js'
import { expiryAfter, tokensOf } from './tokens.js'
import { type UserChanges, usersOf } from './users.js'

const listed = (names: readonly string[]): string => names.join(', ') || 'none'

function statusOf({ active, superuser }: Pick<Account, 'active' | 'superuser'>): string {
  return `${active ? 'active' : 'inactive'}${superuser ? ', superuser' : ''}`
}

function showUser(user: Account): string {
  return columns([
    ['User', `${user.username} (${statusOf(user)})`],
    ['Groups', listed(user.groups)],
    ['Permissions', listed(user.permissions)],
  ])
}

function usersCommand(store: Store): Command {
  const users = usersOf(store)
  const change = (summary: string, changes: (rest: string[]) => UserChanges): Action => [
    summary,
    async ({ name, rest }: Call): Promise<string> => showUser(await users.update(name, changes(rest))),
  ]
  return commandOf('users', 'Adds, lists and changes users', {
    'add NAME [--superuser] [--no-password]': [
      'Adds a user. The password is prompted for, or read from stdin',
      async ({ name, has }: Call): Promise<string> => {
        // Before the prompt, so that nobody types a password twice for a name that is taken.
        await store.run((database) => claimName(database, 'user', name))
        const password = has('no-password') ? undefined : await readPassword()
        const user = await users.add({ username: name, password, superuser: has('superuser') })
        return `Added the ${user.superuser ? 'superuser' : 'user'} ${user.username}.`
      },
    ],
    'list [SEARCH]': [
      'Lists the users',
      async ({ name }: Call): Promise<string> =>
        columns((await users.list({ search: name })).items.map((user) => [user.username, statusOf(user)])),
    ],
    'show NAME': [
      "Shows a user's groups and permissions",
      async ({ name }: Call): Promise<string> => {
        const user = await users.get(name)
        if (!user) throw unknown('user', name)
        return showUser(user)
      },
    ],
    'password NAME': [
      'Sets the password, prompted for or read from stdin',
      async ({ name }: Call): Promise<string> => {
        await store.run((database) => idOf(database, 'user', name))
        await users.update(name, { password: await readPassword() })
        return `Set the password of ${name}.`
      },
    ],
    'grant NAME PERMISSION...': change('Gives permissions', (grant) => ({ grant })),
    'revoke NAME PERMISSION...': change("Takes the user's own permissions away", (revoke) => ({ revoke })),
    'join NAME GROUP...': change('Puts the user in groups', (join) => ({ join })),
    'leave NAME GROUP...': change('Takes the user out of groups', (leave) => ({ leave })),
    'activate NAME': change('Lets the user log in', () => ({ active: true })),
    'deactivate NAME': change('Stops the user from logging in', () => ({ active: false })),
    'promote NAME': change('Makes the user a superuser', () => ({ superuser: true })),
    'demote NAME': change('Makes a superuser an ordinary user', () => ({ superuser: false })),
    'remove NAME': [
      'Removes the user, with their grants and tokens',
      ({ name }: Call): Promise<string> => users.remove(name).then(() => `Removed the user ${name}.`),
    ],
  })
}

function groupsCommand(store: Store): Command {
  const groups: Groups = groupsOf(store)
  const show = async ({ name }: Pick<Call, 'name'>): Promise<string> => {
    const { items } = await usersOf(store).list({ group: name })
    return columns([
      ['Group', name],
      ['Members', listed(items.map(({ username }) => username))],
      ['Permissions', listed((await groups.get(name))?.permissions ?? [])],
    ])
  }
  return commandOf('groups', 'Adds, lists and changes groups', {
    'add NAME': [
      'Adds a group. `devil users join` gives it members',
      async ({ name }: Call): Promise<string> => `Added the group ${(await groups.add({ name })).name}.`,
    ],
    'list [SEARCH]': [
      'Lists the groups',
      async (call: Call): Promise<string> => {
        const { items } = await groups.list({ search: call.name })
        return columns(items.map(({ name, members }) => [name, `${members} member${members === 1 ? '' : 's'}`]))
      },
    ],
    'show NAME': ["Shows a group's members and permissions", show],
    'grant NAME PERMISSION...': [
      'Gives permissions',
      ({ name, rest }: Call): Promise<string> => groups.update(name, { grant: rest }).then(show),
    ],
    'revoke NAME PERMISSION...': [
      'Takes permissions away',
      ({ name, rest }: Call): Promise<string> => groups.update(name, { revoke: rest }).then(show),
    ],
    'remove NAME': [
      'Removes the group, but not its members',
      ({ name }: Call): Promise<string> => groups.remove(name).then(() => `Removed the group ${name}.`),
    ],
  })
}

function permissionsCommand(store: Store, addedAtStart: () => readonly string[]): Command {
  const permissions = permissionsOf(store)
  return commandOf('permissions', 'Syncs and lists permissions', {
    sync: [
      'Adds the permissions of the protected resources. It removes nothing',
      async ({ app }: Call): Promise<string> => {
        const needed = permissionsNeeded(app)
        // A command runs once the app has started, which has done most of this.
        const added = [...addedAtStart(), ...(await permissions.add(...needed))]
        const unused = (await permissions.list()).filter(
          (name) => name.startsWith('resource_') && !needed.includes(name),
        )
        return [
          ...added.map((name) => `Added ${name}`),
          ...unused.map((name) => `Kept ${name}, which no resource of this app uses`),
          `The ${needed.length} permissions of this app's resources are in the database.`,
        ].join('\n')
      },
    ],
    list: ['Lists the permissions', async (): Promise<string> => (await permissions.list()).join('\n')],
    'add NAME': [
      'Adds a permission of your own',
      async ({ name }: Call): Promise<string> =>
        (await permissions.add(name)).length > 0 ? `Added ${name}.` : `${name} is there already.`,
    ],
    'remove NAME': [
      'Removes a permission, and every grant of it',
      ({ name }: Call): Promise<string> => permissions.remove(name).then(() => `Removed ${name}.`),
    ],
  })
}

function tokensCommand(store: Store): Command {
  const tokens = tokensOf(store)
  return commandOf('tokens', 'Issues, lists and revokes API tokens', {
    'add USER [--name NAME] [--days N]': [
      'Issues a token, and prints it this once',
      async ({ name, value }: Call): Promise<string> =>
        (await tokens.add({ username: name, name: value('name'), expires: expiryAfter(value('days')) })).token,
    ],
    'list [USER]': [
      'Lists the tokens, with their ids',
      async (call: Call): Promise<string> => {
        const { items } = await tokens.list({ username: call.name || undefined })
        const until = (expires: Date | null): string => (expires ? `until ${dayOf(expires)}` : 'no expiry')
        return columns(items.map(({ id, username, name, expires }) => [String(id), username, until(expires), name]))
      },
    ],
    'revoke ID': [
      'Revokes a token',
      ({ name }: Call): Promise<string> => tokens.remove(Number(name)).then(() => `Revoked token ${name}.`),
    ],
  })
}

/** The `devil` commands of `acl()`. */
export function accountCommands(store: Store, addedAtStart: () => readonly string[]): Record<string, Command> {
  return {
    users: usersCommand(store),
    groups: groupsCommand(store),
    permissions: permissionsCommand(store, addedAtStart),
    tokens: tokensCommand(store),
  }
}
