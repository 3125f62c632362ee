import { fileURLToPath } from 'node:url'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'

/** Frames in this folder would not be there without the dev server. */
const HERE: string = new URL('.', import.meta.url).href

/** Makes stack traces point into the app's source files. Node does that only for modules that it loaded itself. */
export function mapStacks(codeOf: (file: string) => string | undefined): void {
  const maps = new Map<string, TraceMap>()

  function describe(site: NodeJS.CallSite): string {
    const text = String(site)
    const url = site.getFileName()
    const file = url?.startsWith('file:') ? fileURLToPath(url) : ''
    const code = codeOf(file)
    if (code === undefined) return text
    const map = maps.get(file) ?? new TraceMap(Buffer.from(code.slice(code.lastIndexOf(',') + 1), 'base64').toString())
    maps.set(file, map)
    const [line, column] = [site.getLineNumber() ?? 1, site.getColumnNumber() ?? 1]
    const source = originalPositionFor(map, { line, column: column - 1 })
    if (source.line === null) return text
    return text.replace(`${url}:${line}:${column}`, () => `${file}:${source.line}:${source.column + 1}`)
  }

  Error.prepareStackTrace = (error, sites) => {
    const shown = sites.filter((site) => !site.getFileName()?.startsWith(HERE))
    return [Error.prototype.toString.call(error), ...shown.map(describe)].join('\n    at ')
  }
}
