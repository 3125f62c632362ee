import type { Plugin } from 'devil-rest'
import { openDatabase } from 'devil-rest/model'
import { type Generated, sql } from 'kysely'

export interface Tables {
  authors: { id: Generated<number>; name: string; bio: string | null; token: string }
  posts: { id: Generated<number>; author_id: number; title: string; body: string; published_on: Date | null }
  comments: { id: Generated<number>; post_id: number; author_id: number; text: string }
  tags: { name: string }
  post_tags: { post_id: number; tag: string }
}

const location: string = process.env.DATABASE_URL || ':memory:'

export const database = openDatabase<Tables>(location)

const id = `id ${/^postgres(ql)?:/.test(location) ? 'serial primary key' : 'integer primary key autoincrement'}`

const DEMO = `
  create table authors (${id}, name text not null unique, bio text, token text not null unique);
  create table posts (${id}, author_id integer not null references authors, title text not null unique,
    body text not null, published_on date);
  create table comments (${id}, post_id integer not null references posts on delete cascade,
    author_id integer not null references authors, text text not null);
  create table tags (name text primary key);
  create table post_tags (post_id integer not null references posts on delete cascade,
    tag text not null references tags, primary key (post_id, tag));
  create index posts_by_author on posts (author_id);
  create index comments_by_post on comments (post_id);

  insert into authors (name, bio, token) values ('Leia', 'Writes about politics.', 'leia-token'), ('Han', null, 'han-token');
  insert into posts (author_id, title, body, published_on) values
    (1, 'The senate is closed', 'It was dissolved this morning, and the governors now rule directly.', '2024-05-04'),
    (2, 'A shorter way to Kessel', 'Twelve parsecs will do, if you round down.', '2024-05-25'),
    (1, 'Where the base is', 'Not ready to be read.', null);
  insert into comments (post_id, author_id, text) values (1, 2, 'I have a bad feeling about this.'), (2, 1, 'Prove it.');
  insert into tags values ('politics'), ('travel'), ('news');
  insert into post_tags values (1, 'politics'), (1, 'news'), (2, 'travel')`

/** Fills an empty database with a few rows to try things on. */
export const demoData: Plugin = {
  name: 'demo-data',
  async start(): Promise<void> {
    if ((await database.introspection.getTables()).some(({ name }) => name === 'posts')) return
    await database.transaction().execute(async (transaction) => {
      for (const statement of DEMO.split(';')) await sql.raw(statement).execute(transaction)
    })
  },
}
