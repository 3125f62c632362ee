import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { test } from 'node:test'
import { parseSync } from 'oxc-parser'
import { root } from './support/manual.js'

/** Every module that the files of a folder import, with relative ones as paths from the root. */
function importsOf(folder: string) {
  const files = (readdirSync(join(root, folder), { recursive: true }) as string[])
    .filter((name) => name.endsWith('.ts') && !name.includes('assets'))
    .map((name) => join(folder, name))
  assert.ok(files.length > 0)
  return files.flatMap((file) => {
    const source = readFileSync(join(root, file), 'utf8')
    const { module } = parseSync(file, source)
    const names = [
      ...module.staticImports.map((one) => one.moduleRequest.value),
      ...module.staticExports.flatMap((one) => one.entries.flatMap((entry) => entry.moduleRequest?.value ?? [])),
      ...module.dynamicImports.map(({ moduleRequest }) => source.slice(moduleRequest.start + 1, moduleRequest.end - 1)),
    ]
    return names.map((name) => ({ file, target: name.startsWith('.') ? join(dirname(file), name) : name }))
  })
}

test('core imports no plugin, no dev server and no library of a format or a database', () => {
  const allowed = /^(core\/|node:|(io-ts|find-my-way|accepts|content-type|iconv-lite|proxy-addr|dayjs)($|\/))/
  assert.deepEqual(
    importsOf('core').filter(({ target }) => !allowed.test(target)),
    [],
  )
})

test("a bundled plugin takes from core only what a third party's can, and nothing from the dev server", () => {
  const open = ['core/index.js', 'core/toolkit.js']
  assert.deepEqual(
    importsOf('plugins').filter(
      ({ target }) => /^(core\/|devserver\/|index\.js)/.test(target) && !open.includes(target),
    ),
    [],
  )
})
