import { Composer, type CST, type Document, Lexer, Parser } from 'yaml'
import { BadRequest } from '../../core/index.js'
import { tooDeep } from '../shared/expectation.js'

/** A 400 about the place at `offset`. */
export function badYaml(text: string, offset: number, reason: string): BadRequest {
  const line = text.slice(0, offset).split('\n').length
  return new BadRequest(`The body is not valid YAML at line ${line}: ${reason.slice(0, 200)}.`)
}

function* tokensOf(text: string, depth: number): Generator<CST.Token> {
  const parser = new Parser()
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme)
    // The document, and a scalar being read, are on the stack too.
    if (parser.stack.length > depth + 2) throw tooDeep(depth)
  }
  yield* parser.end()
}

type Place = number | readonly number[] | { readonly offset: number }

/** Parses one document, and stops at the first fault: left alone, the library would list every one in the body. */
export function parseDocument(text: string, depth: number): Document.Parsed | undefined {
  // Its own check for repeated keys takes quadratic time.
  const composer = new Composer({ schema: 'core', resolveKnownTags: false, uniqueKeys: false, merge: false })
  let failure: BadRequest | undefined
  const onError = (place: Place, code: string, message: string, isWarning?: boolean): void => {
    if (isWarning && code !== 'TAG_RESOLVE_FAILED') return
    const offset = typeof place === 'number' ? place : 'offset' in place ? place.offset : (place[0] ?? 0)
    failure ??= badYaml(text, offset, message.replace('Unresolved tag:', 'this tag is not allowed here:'))
    throw failure
  }
  Object.assign(composer, { onError })
  let documents = 0
  for (const token of tokensOf(text, depth)) {
    if (token.type === 'error') throw badYaml(text, token.offset, token.message)
    if (token.type === 'document' && documents++ > 0) {
      if (!token.value) continue
      throw badYaml(text, token.offset, 'a second document starts here. Send several items as one list')
    }
    Array.from(composer.next(token))
  }
  const [document] = composer.end()
  const [error] = document?.errors ?? []
  if (error) throw badYaml(text, error.pos[0], error.message)
  return document
}
