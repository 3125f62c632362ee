import { CsvError, type InfoRecord, type Options, parse } from 'csv-parse/sync'
import { BadRequest } from '../../core/index.js'
import { HEADER_ROWS, type Headings } from '../shared/table/header.js'
import type { Cell, Row } from '../shared/table/read.js'
import { FORMULA } from './write.js'

export const DELIMITERS = [',', ';', '\t', '|']

/** The library makes an `Error` for each row of another length than the first, which is slow. */
const MAX_UNEVEN_ROWS = 20_000

/** Stands for `""`, which is empty text where an empty cell is no value at all. */
const EMPTY_TEXT: object = {}

function cellOf(text: string | object): Cell {
  if (typeof text !== 'string') return ''
  if (text.startsWith("'") && FORMULA.test(text)) return text.slice(1)
  // Excel's way to keep leading zeros.
  return /^="([^"]*)"$/.exec(text)?.[1] ?? (text === '' ? undefined : text)
}

interface Line extends Row {
  /** Where in the bytes it ends. */
  readonly end: number
}

/** Parses as many rows as it can, and gives the reason if that was not all. */
function readLines(bytes: Buffer, options: Options, firstLine: number): { lines: Line[]; failure?: BadRequest } {
  const lines: Line[] = []
  let [lastLine, skipped] = [firstLine - 1, 0]
  const onRecord = (record: string[], info: InfoRecord): undefined => {
    const number = lastLine + 1 + info.empty_lines - skipped
    skipped = info.empty_lines
    lastLine = record.reduce((line, cell) => line + (cell.includes?.('\n') ? cell.split('\n').length - 1 : 0), number)
    if (info.invalid_field_length > MAX_UNEVEN_ROWS) throw uneven(number, record.length, lines[0]?.cells.length)
    const cells = record.map(cellOf)
    if (cells.some((cell) => cell !== undefined)) lines.push({ number, cells, end: info.bytes })
  }
  const lenient = { relax_column_count: true, relax_quotes: true, skip_empty_lines: true }
  try {
    parse(bytes, { ...options, ...lenient, record_delimiter: ['\r\n', '\n', '\r'], on_record: onRecord })
    return { lines }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error
    const reason = error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote is never closed' : 'a quote is out of place'
    return { lines, failure: new BadRequest(`The body is not valid CSV at line ${lastLine + 1}: ${reason}.`) }
  }
}

function uneven(line: number, cells: number, columns: number = 0): BadRequest {
  const mend = cells > columns ? 'Put quotes around a value that holds the delimiter.' : 'Give every column a cell.'
  return new BadRequest(
    `Line ${line} has ${cells} ${cells === 1 ? 'cell' : 'cells'}, but the header has ${columns}. ${mend}`,
  )
}

/** Finds the delimiter and the header together: the right delimiter is the one that shows the most headings. */
function findHeader(
  bytes: Buffer,
  delimiters: readonly string[],
  headings: Headings,
  firstLine: number,
): { delimiter: string; start: number; end: number; line: number } {
  const attempts = delimiters.map((delimiter) => {
    const { lines, failure } = readLines(bytes, { delimiter, to: HEADER_ROWS }, firstLine)
    return { delimiter, lines, failure, ...headings.find(lines.map(({ cells }) => cells)) }
  })
  const best = attempts.reduce((a, b) => ((b.score ?? 0) > (a.score ?? 0) ? b : a))
  const { delimiter, lines, index, failure } = best
  if (index === undefined) throw failure ?? headings.missing()
  const above = lines[index - 1]
  const start = above?.end ?? 0
  const line = firstLine + bytes.toString('utf8', 0, start).split(/\r\n?|\n/).length - 1
  return { delimiter, start, end: (lines[index] as Line).end, line }
}

/** The header and the rows below it. `preferred` wins where several delimiters do equally well. */
export function readRows(text: string, preferred: string, headings: Headings): { rows: Row[]; delimiter: string } {
  const [hint = '', stated] = /^"?sep=([^\w\r\n"])"?[,;\t]*(?:\r\n?|\n)/i.exec(text) ?? []
  const bytes = Buffer.from(text.slice(hint.length))
  const candidates = stated ? [stated] : [...new Set([preferred, ...DELIMITERS])]
  const { delimiter, start, end, line } = findHeader(bytes, candidates, headings, hint ? 2 : 1)
  // The header shows the writer's habits: a space after each delimiter, or quotes around everything.
  const headingTexts = bytes.toString('utf8', start, end).trim().split(delimiter)
  const trim = headingTexts.length > 1 && headingTexts.slice(1).every((one) => /^ | $/.test(one))
  const quotesAll = headingTexts.every((one) => /^\s*"[\w.][^"]*"$/.test(one))
  const cast: Options['cast'] = (cell, { quoting }) =>
    quoting ? cell || (quotesAll ? '' : EMPTY_TEXT) : cell.trim() === '' ? '' : cell
  // Asking which cells were quoted is slow, and only matters for those that look blank.
  const hasBlankText = /(?:^|[,;\t|])(?:"\s*"| +)(?:$|[,;\t|])/m.test(text)
  const { lines, failure } = readLines(bytes.subarray(start), { delimiter, trim, ...(hasBlankText && { cast }) }, line)
  if (failure) throw failure
  const columns = (lines[0]?.cells.findLastIndex((cell) => cell !== undefined) ?? -1) + 1
  for (const { number, cells } of lines) {
    const filled = cells.findLastIndex((cell) => cell !== undefined) + 1
    if (cells.length < columns || filled > columns) throw uneven(number, cells.length, columns)
  }
  if (columns === 0) throw headings.missing()
  return { rows: lines, delimiter }
}
