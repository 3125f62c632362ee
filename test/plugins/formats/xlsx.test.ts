import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { field } from 'devil-rest'
import { xlsx } from 'devil-rest/xlsx'
import { findProgram, needs } from '../../support/services.js'
import { lab, runCases, TYPES, User } from './support.js'
import { rows, workbook } from './workbooks.js'

const name = 'a'
const Users = field.list(User)
const one = (heading: string, cell: string, options?) => workbook([rows(['name', heading], [name, cell])], options)
const number = (value: string, style = 0) => `<c s="${style}"><v>${value}</v></c>`
const joined = new Date('2024-01-02')
const table = rows(['Name'], [name])

test('reads cells as the sheet shows them', (t) =>
  runCases(t, 'xlsx', lab(Users), [
    ['a date', one('joined', number('45293', 1)), [{ name, joined }]],
    ['a date counted from 1904', one('joined', number('43831', 1), { properties: 'date1904="1"' }), [{ name, joined }]],
    ['a postcode', one('zipCode', number('501', 2)), [{ name, zipCode: '00501' }]],
    ['a price', one('price', number('12.5', 3)), [{ name, price: '12.50' }]],
    ['the result of a formula', one('price', '<c><f>A1</f><v>0.30000000000000004</v></c>'), [{ name, price: '0.3' }]],
    ['a number as text', one('price', '1.234,5'), [{ name, price: '1234.5' }]],
    [
      'rich text',
      one('zipCode', '<c t="s"><v>0</v></c>', {
        strings: '<si><r><t>x</t></r><r><t>_x000D_</t></r><rPh><t>y</t></rPh></si>',
      }),
      [{ name, zipCode: 'x\r' }],
    ],
    ['a cover sheet and a title', workbook([rows(['Read me']), rows(['Staff'], []) + table]), [{ name }]],
    ['an error', one('age', '<c t="e"><v>#DIV/0!</v></c>'), /Row 2, column "age": it holds the error/],
    ['a formula that was never run', one('age', '<c><f>1+1</f></c>'), /no saved result/],
    ['a number that has lost digits', one('zipCode', number('1.23456789012346E+17')), /only 15 digits/],
    ['a date where a number belongs', one('age', number('45293', 1)), /age must be an integer/],
    ['two tables', workbook([table, table]), /"S0" and "S1" both hold a table/],
    ['merged rows', workbook([`${table}<mergeCell ref="A2:A3"/>`]), /"A2:A3" are merged/],
    ['a cut-off file', workbook([table]).subarray(0, 700), /not a valid xlsx/],
    ['CSV under the wrong type', 'name\na', /not a zip file/],
    ['an old workbook', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /old .xls file/],
  ]))

test('reads only the sheet that is named', async () => {
  const { read } = lab(Users, { plugins: [xlsx({ sheet: 'S1' })] })
  assert.deepEqual(await read('xlsx', workbook([table, rows(['name'], ['b'])])), [{ name: 'b' }])
})

const names: [Parameters<typeof xlsx>[0], string][] = [
  [{}, '"lab.xlsx"'],
  [{ filename: 'staff.xlsx' }, '"staff.xlsx"'],
  [{ filename: (request) => `by-${request.query.format}` }, '"by-excel.xlsx"'],
  [{ filename: () => '../å"\r\n' }, `"..-_\\"--.xlsx"; filename*=UTF-8''..-%C3%A5%22--.xlsx`],
]

for (const [options, expected] of names) {
  test(`names the download ${expected}`, async () => {
    const { headers } = await lab(User, { plugins: [xlsx(options)] }).write('excel', [])
    assert.equal(headers.get('content-type'), TYPES.xlsx)
    assert.equal(headers.get('content-disposition'), `attachment; filename=${expected}`)
  })
}

const soffice = findProgram('soffice', 'libreoffice')

test(
  'LibreOffice opens a workbook with its types, and what it saves is read',
  needs('LibreOffice', soffice),
  async (t) => {
    const folder = mkdtempSync(join(tmpdir(), 'devil-xlsx-'))
    t.after(() => rmSync(folder, { recursive: true }))
    const convert = (filter: string, ...files: string[]) => {
      const profile = `-env:UserInstallation=${pathToFileURL(join(folder, 'profile'))}`
      execFileSync(soffice, [profile, '--headless', '--convert-to', filter, '--outdir', 'out', ...files], {
        cwd: folder,
        stdio: 'ignore',
      })
    }
    const { write, read } = lab(Users)
    const users = [
      {
        name: '=1+1',
        zipCode: '007',
        age: -3,
        price: '12.50',
        active: true,
        joined,
        tags: ['x'],
        address: { city: 'Å\nB' },
      },
      { name: ' b ', age: 2 ** 53 - 1, active: false },
    ]
    writeFileSync(join(folder, 'ours.xlsx'), (await write('xlsx', users)).bytes)
    writeFileSync(join(folder, 'typed.csv'), 'Staff\n\nName,Age,Joined\na,=1+2,2024-01-02\n')

    convert('csv:Text - txt - csv (StarCalc):44,34,76,1,,0,true', 'ours.xlsx')
    const shown = readFileSync(join(folder, 'out/ours.csv'), 'utf8').split(/\r?\n/)[1]
    assert.equal(shown, '"=1+1","007",-3,12.50,TRUE,2024-01-02,"[""x""]","Å')

    convert('xlsx', 'ours.xlsx', 'typed.csv')
    assert.deepEqual(await read('xlsx', readFileSync(join(folder, 'out/ours.xlsx'))), users)
    assert.deepEqual(await read('xlsx', readFileSync(join(folder, 'out/typed.xlsx'))), [{ name, age: 3, joined }])
  },
)
