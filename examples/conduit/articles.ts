import { field, type Input, type RequestOf } from 'devil-rest'
import { database } from './database.js'
import { find, findOwn, list, type Many, type One, setTags, show, slugOf } from './library.js'
import { Article, ArticleChanges, ArticlePage, Page } from './representations.js'
import { Conduit, type MemberRequest, Open } from './security.js'

/** Everything that has been published. */
export class Articles extends Conduit {
  representation = field.object({ article: Article })
  listRepresentation = ArticlePage
  statuses = { post: 201 }
  query = Page.extend('ArticleQuery', {
    /** Keeps the articles with this tag. */
    tag: field.string({ required: false }),
    /** Keeps the articles by this member. */
    author: field.string({ required: false }),
    /** Keeps this member's favorites. */
    favorited: field.string({ required: false }),
  })

  /** Lists articles without their bodies, the newest first. */
  get({ query, user }: RequestOf<Articles>): Promise<Many> {
    const { tag, author, favorited } = query
    const users = database.selectFrom('users').select('id')
    const favorites = database.selectFrom('favorites').innerJoin('users', 'id', 'user_id').select('article_id')
    let rows = database.selectFrom('articles')
    if (tag) rows = rows.where('id', 'in', database.selectFrom('tags').select('article_id').where('name', '=', tag))
    if (author) rows = rows.where('author_id', 'in', users.where('username', '=', author))
    if (favorited) rows = rows.where('id', 'in', favorites.where('username', '=', favorited))
    return list(rows, query, user)
  }

  /** Publishes an article. */
  async post({ article }: { article: Input<typeof Article> }, { user }: MemberRequest<Articles>): Promise<One> {
    const { tagList, ...text } = article
    const now = new Date().toISOString()
    const values = { ...text, slug: slugOf(text.title), author_id: user.id, created_at: now, updated_at: now }
    await database.transaction().execute(async (transaction) => {
      const { id } = await transaction.insertInto('articles').values(values).returning('id').executeTakeFirstOrThrow()
      await setTags(transaction, id, tagList)
    })
    return show(await find(values.slug), user)
  }
}

/** What the members whom the caller follows have published. */
export class Feed extends Conduit {
  allowAnonymous = false
  listRepresentation = ArticlePage
  query = Page

  /** Lists their articles without the bodies, the newest first. */
  get({ query, user }: MemberRequest<Feed>): Promise<Many> {
    const followed = database.selectFrom('follows').select('followed_id').where('follower_id', '=', user.id)
    return list(database.selectFrom('articles').where('author_id', 'in', followed), query, user)
  }
}

class AboutArticle extends Conduit {
  representation = field.object({ article: Article })
  params = field.object({ slug: field.string() })
}

/** One article. Only its author can change it. */
export class SingleArticle extends AboutArticle {
  putRepresentation = field.object({ article: ArticleChanges })
  statuses = { delete: 204 }

  /** Gives the article with its body. */
  async get({ params, user }: RequestOf<SingleArticle>): Promise<One> {
    return show(await find(params.slug), user)
  }

  /** Changes the fields that are sent. A new title brings a new slug. */
  async put(
    data: { article: Input<typeof ArticleChanges> },
    { params, user }: MemberRequest<SingleArticle>,
  ): Promise<One> {
    const { tagList, ...text } = data.article
    const old = await findOwn(params.slug, user)
    const slug = text.title && text.title !== old.title ? slugOf(text.title) : old.slug
    const changes = { ...text, slug, updated_at: new Date().toISOString() }
    await database.transaction().execute(async (transaction) => {
      await transaction.updateTable('articles').set(changes).where('id', '=', old.id).execute()
      if (tagList) await setTags(transaction, old.id, tagList)
    })
    return show(await find(slug), user)
  }

  /** Deletes the article, and its comments with it. */
  async delete({ params, user }: MemberRequest<SingleArticle>): Promise<void> {
    const { id } = await findOwn(params.slug, user)
    await database.deleteFrom('articles').where('id', '=', id).execute()
  }
}

/** Whether an article is one of the caller's favorites. */
export class Favorite extends AboutArticle {
  allowAnonymous = false
  postRepresentation = null

  /** Makes it one. */
  async post(_data: undefined, { params, user }: MemberRequest<Favorite>): Promise<One> {
    const article = await find(params.slug)
    const pair = { article_id: article.id, user_id: user.id }
    await database
      .insertInto('favorites')
      .values(pair)
      .onConflict((conflict) => conflict.doNothing())
      .execute()
    return show(article, user)
  }

  /** Takes it out of the favorites. */
  async delete({ params, user }: MemberRequest<Favorite>): Promise<One> {
    const article = await find(params.slug)
    await database.deleteFrom('favorites').where('article_id', '=', article.id).where('user_id', '=', user.id).execute()
    return show(article, user)
  }
}

/** The tags that articles have. */
export class Tags extends Open {
  listRepresentation = field.object({ tags: field.list(field.string()) })

  /** Lists them, the most used first. */
  async get(): Promise<{ tags: string[] }> {
    const names = database.selectFrom('tags').select('name').groupBy('name')
    const rows = await names
      .orderBy(({ fn }) => fn.countAll(), 'desc')
      .orderBy('name')
      .execute()
    return { tags: rows.map(({ name }) => name) }
  }
}
