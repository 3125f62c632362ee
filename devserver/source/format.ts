import { compileFunction } from 'node:vm'

/** Whether a file is CommonJS, which Node loads by itself. TypeScript is always taken for an ES module. */
export function isCommonJs(file: string, text: string): boolean {
  if (file.endsWith('.cjs')) return true
  if (!file.endsWith('.js') || !/\b(require\s*\(|exports\b)/.test(text)) return false
  try {
    compileFunction(text.replace(/^#!.*/, ''))
    return true
  } catch {
    return false
  }
}
