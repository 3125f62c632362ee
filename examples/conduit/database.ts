import { randomBytes } from 'node:crypto'
import type { Plugin } from 'devil-rest'
import { openDatabase } from 'devil-rest/model'
import { type Generated, sql } from 'kysely'

export interface Tables {
  users: { id: Generated<number>; username: string; email: string; password_hash: string; bio: string; image: string }
  follows: { follower_id: number; followed_id: number }
  articles: {
    id: Generated<number>
    author_id: number
    slug: string
    title: string
    description: string
    body: string
    created_at: string
    updated_at: string
  }
  tags: { article_id: number; name: string }
  favorites: { article_id: number; user_id: number }
  comments: { id: Generated<number>; article_id: number; author_id: number; body: string; created_at: string }
  secrets: { name: string; value: string }
}

const location: string = process.env.DATABASE_URL || 'conduit.sqlite'
const postgres: boolean = /^postgres(ql)?:/.test(location)

export const database = openDatabase<Tables>(location)

const id = `id ${postgres ? 'bigserial primary key' : 'integer primary key autoincrement'}`
const user = 'bigint not null references users on delete cascade'
const article = 'bigint not null references articles on delete cascade'

const SCHEMA = `
  create table if not exists users (${id}, username text not null unique, email text not null unique,
    password_hash text not null, bio text not null, image text not null);
  create table if not exists follows (follower_id ${user}, followed_id ${user}, primary key (follower_id, followed_id));
  create table if not exists articles (${id}, author_id ${user}, slug text not null unique, title text not null,
    description text not null, body text not null, created_at text not null, updated_at text not null);
  create table if not exists tags (article_id ${article}, name text not null, primary key (article_id, name));
  create table if not exists favorites (article_id ${article}, user_id ${user}, primary key (article_id, user_id));
  create table if not exists comments (${id}, article_id ${article}, author_id ${user}, body text not null,
    created_at text not null);
  create table if not exists secrets (name text primary key, value text not null);
  create index if not exists articles_by_author on articles (author_id);
  create index if not exists tags_by_name on tags (name);
  create index if not exists favorites_by_user on favorites (user_id);
  create index if not exists comments_by_article on comments (article_id)`

/** Signs tokens. It lives in the database, so that every process has the same one, and restarts log nobody out. */
export let tokenKey: Buffer

/** Creates what is missing before the first request. */
export const storage: Plugin = {
  name: 'storage',
  start: (): Promise<void> =>
    database.transaction().execute(async (transaction) => {
      // Workers start together, and PostgreSQL would let both try to create a table.
      if (postgres) await sql`select pg_advisory_xact_lock(1)`.execute(transaction)
      for (const statement of SCHEMA.split(';')) await sql.raw(statement).execute(transaction)
      const secret = { name: 'tokens', value: randomBytes(32).toString('hex') }
      await transaction
        .insertInto('secrets')
        .values(secret)
        .onConflict((conflict) => conflict.doNothing())
        .execute()
      const stored = transaction.selectFrom('secrets').select('value').where('name', '=', secret.name)
      tokenKey = Buffer.from((await stored.executeTakeFirstOrThrow()).value, 'hex')
    }),
}
