import type { Shape } from '../../core/toolkit.js'
import type { Json } from './components.js'

/** A pattern as JSON Schema has them: in Unicode mode and without flags. One that is not is put into words. */
export function patternSchema(pattern: RegExp): Json {
  try {
    if (!/[ims]/.test(pattern.flags)) return { pattern: new RegExp(pattern.source, 'u').source }
  } catch {
    // Unicode mode refuses needless escapes, and a validator would refuse the whole document for one.
  }
  return { description: `Must match \`${pattern}\`.` }
}

function boundsInWords<T>({ min, max }: { min?: T; max?: T }, show: (bound: T) => string): string | undefined {
  const words = [min !== undefined && `At least ${show(min)}.`, max !== undefined && `At most ${show(max)}.`]
  return words.filter(Boolean).join(' ') || undefined
}

function dateSchema(shape: Shape<'date' | 'dateTime'>, isInput: boolean): Json {
  const schema = { type: 'string', format: shape.kind === 'date' ? 'date' : 'date-time' }
  if (!isInput) return schema
  const bounds = boundsInWords(shape, (date) => date.toISOString().slice(0, shape.kind === 'date' ? 10 : undefined))
  const spellings = shape.inputFormats && `Also taken as ${shape.inputFormats.map((one) => `\`${one}\``).join(' or ')}.`
  return { ...schema, description: [bounds, spellings].filter(Boolean).join(' ') }
}

function fileSchema({ types, maxBytes }: Shape<'file'>): Json {
  const rules = [types && `Of type ${types.join(' or ')}.`, maxBytes !== undefined && `At most ${maxBytes} bytes.`]
  const [only] = types?.length === 1 && !types[0]?.includes('*') ? types : []
  // 3.1 says it with contentMediaType, and most generators still look for the format.
  const bytes = { type: 'string', format: 'binary', contentMediaType: only ?? 'application/octet-stream' }
  return { ...bytes, description: rules.filter(Boolean).join(' ') }
}

/** The schema of a shape with nothing inside. */
export function scalarSchema(shape: Shape, isInput: boolean): Json {
  switch (shape.kind) {
    case 'string': {
      const { format, minLength, maxLength, pattern } = shape
      const rules = { format: format === 'url' ? 'uri' : format, minLength, maxLength }
      return { type: 'string', ...rules, ...(pattern && patternSchema(pattern)) }
    }
    case 'integer':
    case 'number':
      return { type: shape.kind, minimum: finite(shape.min), maximum: finite(shape.max) }
    case 'bigint':
      return { type: 'integer' }
    case 'decimal': {
      const type = isInput ? ['string', 'number'] : 'string'
      return { type, pattern: '^-?\\d+(\\.\\d+)?$', description: boundsInWords(shape, String) }
    }
    case 'boolean':
    case 'null':
      return { type: shape.kind }
    case 'date':
    case 'dateTime':
      return dateSchema(shape, isInput)
    case 'enum': {
      const types = [...new Set(shape.values.map((value) => typeof value))]
      return { type: types.length === 1 ? types[0] : types, enum: [...new Set(shape.values)] }
    }
    case 'file':
      return isInput ? fileSchema(shape) : { type: 'string' }
    default:
      return {}
  }
}

function finite(bound: number | undefined): number | undefined {
  return Number.isFinite(bound) ? bound : undefined
}
