import { stringify } from 'yaml'
import type { Mapper, ParseContext, Plugin } from '../../core/index.js'
import { expectationOf } from '../shared/expectation.js'
import { parseDocument } from './document.js'
import { YamlReader } from './read.js'

function parse(_body: Buffer, context: ParseContext): unknown {
  const { limits } = context.request.endpoint
  const text = context.text().replace(/\r\n?/g, '\n')
  const contents = parseDocument(text, limits.depth)?.contents ?? null
  return new YamlReader(text, limits).read(contents, expectationOf(context.shape))
}

function format(value: unknown): string {
  // Quoted for YAML 1.1 too, whose readers would take `no` for false and 12:30 for 750.
  return stringify(value, { compat: 'yaml-1.1', aliasDuplicateObjects: false, lineWidth: 0 })
}

/**
 * YAML, with the core schema only and a bound on aliases. In a string field, `no`, `007` and `1.10` stay as written.
 *
 * @example
 * createApp({ routes, plugins: [yaml()] })
 */
export function yaml(): Plugin {
  const mediaTypes = ['application/yaml', 'text/yaml', 'application/x-yaml', 'text/x-yaml']
  const mapper: Mapper = { name: 'yaml', aliases: ['yml'], mediaTypes, typed: true, parse, format }
  return { name: 'yaml', mappers: [mapper] }
}
