// Compiles the package into dist/ and copies the files that are served or scaffolded as they are.
import { spawnSync } from 'node:child_process'
import { chmodSync, cpSync, existsSync, readdirSync, rmSync } from 'node:fs'
import { basename, join } from 'node:path'

process.chdir(join(import.meta.dirname, '..'))
rmSync('dist', { recursive: true, force: true })

// By path, because TypeScript 5 is installed too and also calls its command tsc.
const compiler = ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json']
const { status } = spawnSync(process.execPath, compiler, { stdio: 'inherit' })

for (const root of ['plugins', 'devserver'].filter(existsSync)) {
  for (const path of readdirSync(root, { recursive: true })) {
    if (basename(path) === 'assets') cpSync(join(root, path), join('dist', root, path), { recursive: true })
  }
}
if (existsSync('dist/devserver/cli.js')) chmodSync('dist/devserver/cli.js', 0o755)
process.exit(status ?? 1)
