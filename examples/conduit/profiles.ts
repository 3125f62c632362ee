import { field, NotFound, type Output, type RequestOf } from 'devil-rest'
import { database } from './database.js'
import { Profile } from './representations.js'
import { type Account, Conduit, type MemberRequest } from './security.js'

type Shown = Output<typeof Profile>

/** Members as a viewer sees them, by id. One query serves any number of them. */
export async function profilesOf(ids: number[], viewer: Account | undefined): Promise<(id: number) => Shown> {
  const rows = await database
    .selectFrom('users')
    .leftJoin('follows', (join) => join.onRef('followed_id', '=', 'id').on('follower_id', '=', viewer?.id ?? 0))
    .select(['id', 'username', 'bio', 'image', 'follower_id'])
    .where('id', 'in', [0, ...new Set(ids)])
    .execute()
  const byId = new Map(rows.map((row) => [row.id, { ...row, following: row.follower_id !== null }]))
  return (id) => byId.get(id) as Shown
}

async function idOf(username: string): Promise<number> {
  const user = await database.selectFrom('users').select('id').where('username', '=', username).executeTakeFirst()
  if (!user) throw new NotFound('no such profile')
  return user.id
}

async function show(id: number, viewer: Account | undefined): Promise<{ profile: Shown }> {
  return { profile: (await profilesOf([id], viewer))(id) }
}

class AboutProfile extends Conduit {
  representation = field.object({ profile: Profile })
  params = field.object({ username: field.string() })
}

/** What everyone can see of a member. */
export class Profiles extends AboutProfile {
  /** Gives the profile. */
  async get({ params, user }: RequestOf<Profiles>): Promise<{ profile: Shown }> {
    return show(await idOf(params.username), user)
  }
}

/** Whether a member's articles are in the caller's feed. */
export class Follow extends AboutProfile {
  allowAnonymous = false
  postRepresentation = null

  /** Follows the member. */
  async post(_data: undefined, { params, user }: MemberRequest<Follow>): Promise<{ profile: Shown }> {
    const pair = { follower_id: user.id, followed_id: await idOf(params.username) }
    await database
      .insertInto('follows')
      .values(pair)
      .onConflict((conflict) => conflict.doNothing())
      .execute()
    return show(pair.followed_id, user)
  }

  /** Stops following the member. */
  async delete({ params, user }: MemberRequest<Follow>): Promise<{ profile: Shown }> {
    const id = await idOf(params.username)
    await database.deleteFrom('follows').where('follower_id', '=', user.id).where('followed_id', '=', id).execute()
    return show(id, user)
  }
}
