import { csv } from 'devil-rest/csv'
import { multipart } from 'devil-rest/multipart'
import { ndjson } from 'devil-rest/ndjson'
import { xlsx } from 'devil-rest/xlsx'
import { yaml } from 'devil-rest/yaml'

/** The plugins that, with the defaults, read every format. */
export const allFormats = () => [yaml(), csv(), ndjson(), multipart(), xlsx()]

export const TYPES = {
  json: 'application/json',
  ndjson: 'application/x-ndjson',
  xml: 'application/xml',
  yaml: 'application/yaml',
  form: 'application/x-www-form-urlencoded',
  multipart: 'multipart/form-data; boundary=b',
  csv: 'text/csv',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
}
export type Format = keyof typeof TYPES

/** The options of a request with this body. */
export const sent = (format: Format, body: string | Uint8Array) => ({
  method: 'POST',
  body,
  headers: { 'content-type': TYPES[format] },
})

/** Joins `count` pieces. */
export const times = (count: number, piece: (index: number) => string, between = '') =>
  Array.from({ length: count }, (_, index) => piece(index)).join(between)

/** A multipart body with these fields. */
export const parts = (fields: [name: string, value: unknown][]) =>
  `${fields.map(([name, value]) => `--b\r\ncontent-disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`).join('')}--b--\r\n`
