import { decode } from './decode.js'
import { encode } from './encode.js'
import type { Shape } from './shape.js'
import type { Walk } from './walk.js'

/** One direction of travel for one shape. */
export type Pass = (value: unknown, walk: Walk) => unknown

/** The decoder of a shape. */
export function decoderFor(shape: Shape): Pass {
  return (value, walk) => decode(shape, value, walk)
}

/** The encoder of a shape. */
export function encoderFor(shape: Shape): Pass {
  return (value, walk) => encode(shape, value, walk)
}
