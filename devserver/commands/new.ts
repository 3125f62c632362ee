import { execSync } from 'node:child_process'
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join, resolve } from 'node:path'
import { readFlags } from '../flags.js'
import { manifest, packageFolder } from '../manifest.js'
import { UsageError } from '../usage-error.js'

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`

const TSCONFIG = {
  compilerOptions: {
    target: 'es2023',
    module: 'nodenext',
    types: ['node'],
    strict: true,
    skipLibCheck: true,
    noEmit: true,
  },
  exclude: ['dist'],
}

/** Packs the running copy of devil-rest into a file, so that the project installs without a registry that has it. */
function vendor(file: string): void {
  const scratch = mkdtempSync(join(tmpdir(), 'devil-'))
  try {
    for (const name of [...manifest.files, 'README.md', 'LICENSE']) {
      if (existsSync(packageFolder + name)) cpSync(packageFolder + name, join(scratch, name), { recursive: true })
    }
    // Its scripts would build it again, from sources that an installed copy does not have.
    writeFileSync(join(scratch, 'package.json'), json({ ...manifest, scripts: undefined, devDependencies: undefined }))
    execSync('npm pack --pack-destination . --dry-run=false --no-update-notifier', { cwd: scratch, stdio: 'pipe' })
    cpSync(join(scratch, basename(file)), file)
  } finally {
    rmSync(scratch, { recursive: true, force: true })
  }
}

function projectManifest(folder: string, archive: string): object {
  const { tsx, typescript } = manifest.devDependencies
  const name = basename(resolve(folder))
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '-')
    .replace(/^-|-$/g, '')
  return {
    name: name && name !== 'devil-rest' ? name : 'api',
    private: true,
    type: 'module',
    scripts: {
      dev: 'devil dev',
      start: 'devil start',
      build: 'devil build',
      test: 'node --import tsx --test *.test.ts',
      typecheck: 'tsc',
    },
    dependencies: { 'devil-rest': `file:${archive}` },
    devDependencies: { tsx, typescript },
  }
}

export async function run(parameters: readonly string[]): Promise<void> {
  const folder = readFlags(parameters, []).argument
  if (!folder) throw new UsageError('Name a folder for the project: devil new DIR')
  if (existsSync(folder) && !(statSync(folder).isDirectory() && readdirSync(folder).every((name) => name === '.git'))) {
    throw new UsageError(`${folder} already exists and is not an empty folder. Choose another name.`)
  }
  const archive = `vendor/devil-rest-${manifest.version}.tgz`
  vendor(join(folder, archive))
  cpSync(new URL('./assets', import.meta.url), folder, { recursive: true })
  writeFileSync(join(folder, 'package.json'), json(projectManifest(folder, archive)))
  writeFileSync(join(folder, 'tsconfig.json'), json(TSCONFIG))
  writeFileSync(join(folder, '.gitignore'), 'node_modules\ndist\nsite\n.env\n*.sqlite*\n')
  const typed = /^[\w./-]+$/.test(folder) ? folder : `'${folder.replaceAll("'", "'\\''")}'`
  console.log(`Made a project in ${folder}. Next:\n\n  cd ${typed}\n  npm install\n  npm run dev`)
}
