import { createRequire } from 'node:module'
import type * as xml2js from 'xml2js'
import { BadRequest } from '../../core/index.js'
import { tooDeep } from '../shared/expectation.js'

/** An element, or the text between two, as xml2js gives it. */
export interface XmlNode {
  readonly '#name': string
  readonly attributes?: Record<string, string>
  readonly children?: readonly XmlNode[]
  readonly text?: string
}

/** Put before each element's name, so that none can collide with a property that xml2js or `Object` has. */
export const ELEMENT = '<'
/** Put around CDATA, which xml2js would otherwise merge with the indentation beside it. XML cannot hold it. */
export const CDATA = '\0'

interface Sax {
  readonly line: number
  /** The elements that are open. */
  readonly tags: readonly unknown[]
  ondoctype(): void
  onopentag(tag: unknown): void
  oncdata(text: string): void
}

const OPTIONS: xml2js.ParserOptions = {
  attrkey: 'attributes',
  charkey: 'text',
  childkey: 'children',
  explicitRoot: false,
  explicitCharkey: true,
  explicitChildren: true,
  preserveChildrenOrder: true,
  charsAsChildren: true,
  includeWhiteChars: true,
  tagNameProcessors: [(name: string): string => ELEMENT + name],
}

let library: typeof xml2js | undefined

/** Parses a document to its root element. */
export function parseDocument(text: string, depth: number): XmlNode {
  library ??= createRequire(import.meta.url)('xml2js') as typeof xml2js
  const parser = new library.Parser(OPTIONS)
  const sax = (parser as unknown as { saxParser: Sax }).saxParser
  let root: XmlNode | undefined
  let failure: BadRequest | undefined
  // Throwing stops the parser, which would go on to find an error in every further byte.
  const fail = (reason: string, line: number = sax.line + 1): never => {
    failure ??= new BadRequest(`The body is not valid XML at line ${line}: ${reason.slice(0, 200)}.`)
    throw failure
  }
  const { oncdata, onopentag } = sax
  sax.onopentag = (tag: unknown): void => {
    if (root) fail('it has more than one root element')
    // A scalar is an element too, one level below the deepest object.
    if (sax.tags.length > depth + 1) failure ??= tooDeep(depth)
    if (failure) throw failure
    onopentag(tag)
  }
  sax.oncdata = (content: string): void => oncdata(CDATA + content + CDATA)
  sax.ondoctype = (): void => fail('a DOCTYPE is not allowed')
  parser.on('error', (error: Error) => fail(error.message.replace(/\.?\n.*/s, '')))
  parser.on('end', (element: XmlNode | null) => {
    root = element ?? undefined
  })
  if (text.includes(CDATA)) fail('it has a zero byte', text.slice(0, text.indexOf(CDATA)).split('\n').length)
  parser.parseString(text.replace(/\r\n?/g, '\n'))
  if (failure) throw failure
  return root ?? fail('it has no complete root element')
}
