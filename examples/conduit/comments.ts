import { Forbidden, field, type Input, NotFound, type Output, type RequestOf } from 'devil-rest'
import { database } from './database.js'
import { find } from './library.js'
import { profilesOf } from './profiles.js'
import { Comment } from './representations.js'
import { Conduit, type MemberRequest } from './security.js'

type Shown = Output<typeof Comment>

/** What members have said about an article. */
export class Comments extends Conduit {
  representation = field.object({ comment: Comment })
  listRepresentation = field.object({ comments: field.list(Comment) })
  params = field.object({ slug: field.string() })

  /** Lists the comments, the oldest first. */
  async get({ params, user }: RequestOf<Comments>): Promise<{ comments: Shown[] }> {
    const { id } = await find(params.slug)
    const rows = await database.selectFrom('comments').selectAll().where('article_id', '=', id).orderBy('id').execute()
    const authors = await profilesOf(
      rows.map(({ author_id }) => author_id),
      user,
    )
    return { comments: rows.map((row) => ({ ...row, updated_at: row.created_at, author: authors(row.author_id) })) }
  }

  /** Adds a comment. */
  async post(data: { comment: Input<typeof Comment> }, request: MemberRequest<Comments>): Promise<{ comment: Shown }> {
    const { params, user } = request
    const { id } = await find(params.slug)
    const values = { ...data.comment, article_id: id, author_id: user.id, created_at: new Date().toISOString() }
    const row = await database.insertInto('comments').values(values).returningAll().executeTakeFirstOrThrow()
    const authors = await profilesOf([user.id], user)
    return { comment: { ...row, updated_at: row.created_at, author: authors(user.id) } }
  }
}

/** One comment. */
export class SingleComment extends Conduit {
  allowAnonymous = false
  params = field.object({ slug: field.string(), id: field.integer() })
  statuses = { delete: 204 }

  /** Deletes the comment, if the caller wrote it. */
  async delete({ params, user }: MemberRequest<SingleComment>): Promise<void> {
    const article = await find(params.slug)
    const comments = database.selectFrom('comments').select('author_id').where('article_id', '=', article.id)
    const comment = await comments.where('id', '=', params.id).executeTakeFirst()
    if (!comment) throw new NotFound('no such comment')
    if (comment.author_id !== user.id) throw new Forbidden('only its author may delete a comment')
    await database.deleteFrom('comments').where('id', '=', params.id).execute()
  }
}
