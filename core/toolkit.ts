// devil-rest/plugin: what the author of a plugin needs, and the author of an app does not.
import { ShapeCodec } from './representation/codec.js'
import type { Shape } from './representation/shape.js'
import type { Codec } from './representation/types.js'

export { checkAccess } from './access.js'
export { decodeText } from './charset.js'
export { type DecodeOptions, decodeInput } from './input.js'
export type { Layout } from './mapper.js'
export { originOf } from './origin.js'
export { encodeOutput } from './output.js'
export { type PathPart, pathParts } from './paths.js'
export {
  type Awaitable,
  after,
  type Command,
  type EndpointNotes,
  type Handler,
  type SecurityScheme,
  type Stage,
} from './plugin.js'
export { addVary, isRaw, isStream, type WireResponse } from './reply.js'
export { shapeOf } from './representation/describe.js'
export { Numeral } from './representation/numeral.js'
export {
  type FieldShape,
  innerShapes,
  type Origin,
  partialShape,
  resolveShape,
  type Shape,
  someShape,
} from './representation/shape.js'
export { isRecord } from './representation/walk.js'
export type { BodyCodec, ItemCodec, PathParams } from './route-types.js'
export { SetupError } from './setup-error.js'

/** Makes a codec from a shape: the way back from `shapeOf`. */
export function codecOf(shape: Shape): Codec {
  return new ShapeCodec({ shape })
}
