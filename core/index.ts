export type { App, ListeningServer } from './app.js'
export type { Endpoint, Verb } from './endpoint.js'
export * from './errors.js'
export { Factory } from './factory.js'
export type { Limits } from './limits.js'
export type { FormatContext, Mapper, MapperChoice, ParseContext } from './mapper.js'
export type { AppOptions } from './options.js'
export type { AccessController, Authenticator, Plugin } from './plugin.js'
export type { ErrorFormat, Problem } from './problem.js'
export { Reply, type ReplyHeaders, type ReplyOptions } from './reply.js'
export { field } from './representation/field.js'
export { type Representation, representation } from './representation/representation.js'
export type { FieldErrors } from './representation/shape.js'
export type {
  Codec,
  Field,
  FieldOptions,
  Input,
  ObjectViews,
  Output,
  PartialFields,
  WireInput,
  WireOutput,
} from './representation/types.js'
export type { Request } from './request.js'
export { Resource, type Route, type Routes, type Settings } from './resource.js'
export type { RequestOf } from './route-types.js'
