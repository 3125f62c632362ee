import type { ReplyHeaders } from './reply.js'
import type { Shape } from './representation/shape.js'
import type { Request } from './request.js'

interface MapperContext {
  readonly request: Request
  /** What the data should look like, where the resource has a representation. For a stream: one item. */
  readonly shape: Shape | undefined
  /** In lower case and without parameters. */
  readonly mediaType: string
  /** In lower case. `utf-8` unless a request says otherwise. */
  readonly charset: string
}

/** What a mapper is told about a body that it parses. */
export interface ParseContext extends MapperContext {
  /** The parameters of `Content-Type`, such as `boundary`. */
  readonly parameters: Readonly<Record<string, string>>
  /**
   * The body as text. A byte-order mark decides first, then the request's charset, then `declared` (one that the
   * document states for itself), then UTF-8. Bytes that do not fit are a 400, never replaced.
   */
  text(declared?: string): string
}

/** What a mapper is told about a response that it formats. */
export interface FormatContext extends MapperContext {
  readonly status: number
  /** The response's headers. A mapper may add to them, and may set `content-type`. */
  readonly headers: ReplyHeaders
}

/**
 * A wire format.
 *
 * @example
 * const lines: Mapper = {
 *   name: 'lines',
 *   mediaTypes: ['text/x-lines'],
 *   parse: (_body, context) => context.text().split('\n'),
 *   format: (value) => [value].flat().join('\n'),
 * }
 */
export interface Mapper {
  /** Serves `?format=` and the path suffix. A later mapper replaces an earlier one of the same name. */
  readonly name: string
  /** The first is the one that responses have unless the client asks for another. */
  readonly mediaTypes: readonly string[]
  /** Further names for `?format=` and the suffix. */
  readonly aliases?: readonly string[]
  /** A query parameter whose presence chooses this mapper for the response, as `?format=` would. */
  readonly selectedBy?: string
  /** The media type of errors, where the format has one for problem details. */
  readonly problemType?: string
  /** Set it if `parse` gives numbers, booleans and lists their own types. Otherwise text is coerced to them. */
  readonly typed?: boolean
  /** Gives the body's data. Whatever it throws is a 400 with that message, unless it is an `HttpError`. */
  parse?(body: Buffer, context: ParseContext): unknown
  /** Writes data that holds only objects, lists, strings, numbers, bigints, booleans and null. */
  format?(value: unknown, context: FormatContext): string | Uint8Array | Promise<string | Uint8Array>
  /** Writes a list item by item. Without it, a streamed result is gathered and given to `format`. */
  formatStream?(items: AsyncIterable<unknown>, context: FormatContext): AsyncIterable<string | Uint8Array>
}

/** Which mapper serves a request, and why. */
export interface MapperChoice {
  readonly mapper: Mapper
  readonly mediaType: string
  readonly rule: 'mapper' | 'format' | 'suffix' | 'accept' | 'content-type' | 'defaultMapper' | 'default'
}
