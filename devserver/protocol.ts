// What the supervisor of `devil dev` and its workers say to each other.
import type { Failure } from './source/failure.js'

/** One of the app's files. It has neither `code` nor `failure` if it is CommonJS. */
export interface Compiled {
  readonly file: string
  readonly code?: string
  readonly failure?: Failure
}

/** Files that are new to a worker or have changed. `layout` changes when an import may mean another file. */
export interface Update {
  readonly modules: readonly Compiled[]
  readonly layout: number
}

export type ToWorker =
  | ({ readonly type: 'prepare' } & Update)
  | ({ readonly type: 'load'; readonly entry: string } & Update)
  | { readonly type: 'compiled'; readonly module: Compiled }
  | { readonly type: 'stop' }

export type FromWorker =
  | { readonly type: 'warm' }
  | { readonly type: 'compile'; readonly file: string }
  | { readonly type: 'depend'; readonly files: readonly string[] }
  | { readonly type: 'ready'; readonly routes: string[][]; readonly files: readonly string[] }
  | { readonly type: 'failed'; readonly failure: Failure }
  | { readonly type: 'trace'; readonly id: number; readonly trace: Trace }

/** Why a request got its answer, as the pipeline saw it. */
export interface Trace {
  /** The resource and method, as in `Users.post`. */
  readonly handler?: string
  /** The one thing to say about an error on the request's line in the terminal. */
  readonly summary?: string
  readonly reasons: readonly (readonly [topic: string, reason: string])[]
  readonly fields?: Readonly<Record<string, readonly string[]>>
  readonly stack?: string
  /** Further headers and query parameters that carry credentials here, in lower case. */
  readonly secrets: readonly string[]
}

/** Carries a request's number and the client's address to the worker, which takes it off again. */
export const RELAY_HEADER = 'x-devil-relay'

/** Where the dev server's own pages are. */
export const OWN_PATH = '/_devil/'
