// The queries behind the article resources.
import { randomBytes } from 'node:crypto'
import { Forbidden, type Input, NotFound, type Output } from 'devil-rest'
import type { Rows } from 'devil-rest/model'
import type { Selectable, Transaction } from 'kysely'
import { database, type Tables } from './database.js'
import { profilesOf } from './profiles.js'
import type { Article, ArticlePage, Page } from './representations.js'
import type { Account } from './security.js'

type Stored = Selectable<Tables['articles']>

export type One = { article: Output<typeof Article> }
export type Many = Output<typeof ArticlePage>

/** The random end keeps it apart from articles of the same title, and from `/articles/feed`. */
export function slugOf(title: string): string {
  const unaccented = title.normalize('NFKD').replace(/\p{M}/gu, '')
  const words = unaccented.toLowerCase().match(/[a-z\d]+/g) ?? []
  return [...words.slice(0, 12), randomBytes(4).toString('hex')].join('-')
}

export async function find(slug: string): Promise<Stored> {
  const article = await database.selectFrom('articles').selectAll().where('slug', '=', slug).executeTakeFirst()
  if (!article) throw new NotFound('no such article')
  return article
}

export async function findOwn(slug: string, user: Account): Promise<Stored> {
  const article = await find(slug)
  if (article.author_id !== user.id) throw new Forbidden('only its author may change an article')
  return article
}

export async function setTags(transaction: Transaction<Tables>, article_id: number, names: string[]): Promise<void> {
  const tags = [...new Set(names)].map((name) => ({ article_id, name }))
  await transaction.deleteFrom('tags').where('article_id', '=', article_id).execute()
  if (tags.length > 0) await transaction.insertInto('tags').values(tags).execute()
}

/** Adds tags, favorites and authors, in three queries for any number of articles. */
async function complete(articles: Stored[], viewer: Account | undefined): Promise<One['article'][]> {
  if (articles.length === 0) return []
  const ids = articles.map(({ id }) => id)
  const [authors, tags, favorites] = await Promise.all([
    profilesOf(
      articles.map(({ author_id }) => author_id),
      viewer,
    ),
    database.selectFrom('tags').selectAll().where('article_id', 'in', ids).orderBy('name').execute(),
    database
      .selectFrom('favorites')
      .select(({ fn }) => [
        'article_id',
        fn.countAll<number>().as('total'),
        fn
          .countAll<number>()
          .filterWhere('user_id', '=', viewer?.id ?? 0)
          .as('own'),
      ])
      .where('article_id', 'in', ids)
      .groupBy('article_id')
      .execute(),
  ])
  return articles.map((article) => {
    const isOwn = ({ article_id }: { article_id: number }): boolean => article_id === article.id
    const { total = 0, own = 0 } = favorites.find(isOwn) ?? {}
    const tagList = tags.filter(isOwn).map(({ name }) => name)
    return { ...article, tagList, favorited: own > 0, favoritesCount: total, author: authors(article.author_id) }
  })
}

export async function show(article: Stored, viewer: Account | undefined): Promise<One> {
  return { article: (await complete([article], viewer))[0] as One['article'] }
}

/** A page of articles, the newest first. */
export async function list(rows: Rows<Tables, 'articles'>, page: Input<typeof Page>, viewer?: Account): Promise<Many> {
  const { total } = await rows.select(({ fn }) => fn.countAll<number>().as('total')).executeTakeFirstOrThrow()
  const articles = await rows.selectAll().orderBy('id', 'desc').limit(page.limit).offset(page.offset).execute()
  return { articles: await complete(articles, viewer), articlesCount: total }
}
