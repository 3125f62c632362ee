import assert from 'node:assert/strict'
import { test } from 'node:test'
import { field } from 'devil-rest'
import { csv } from 'devil-rest/csv'
import { lab, User } from './support.js'
import { rows, workbook } from './workbooks.js'

const Users = field.list(User)
const errors = { '0.age': ['must be an integer'], '2.age': ['must be an integer'] }
const table = 'Staff\n\nname,age\n"a\nb",x\nc,1\n\nd,x'

const bodies: [format: string, body: string | Buffer, detail: string | undefined][] = [
  ['csv', table, 'In the errors, item 0 is line 4, item 2 is line 8.'],
  [
    'xlsx',
    workbook([rows(['Staff'], ['name', 'age'], ['a', 'x'], ['c', '1'], [], ['d', 'x'])]),
    'In the errors, item 0 is row 3, item 2 is row 6.',
  ],
  [
    'ndjson',
    '{"name":"a","age":"x"}\n\n{"name":"c"}\n{"name":"d","age":"x"}',
    'In the errors, item 0 is line 1, item 2 is line 4.',
  ],
  ['json', '[{"name":"a","age":"x"},{"name":"c"},{"name":"d","age":"x"}]', undefined],
]

for (const [format, body, detail] of bodies) {
  test(`invalid ${format} items have the usual errors, and their place in the file if it has rows`, async () => {
    const problem = JSON.parse((await lab(Users).send(format, body)).problem)
    assert.deepEqual([problem.status, problem.errors, problem.detail], [400, errors, detail])
  })
}

test('the places are given once where the app and the resource both list the plugin', async () => {
  const { problem } = await lab(Users, { plugins: [csv()] }).send('csv', table)
  assert.equal(JSON.parse(problem).detail, bodies[0][2])
})

test('a table that a form uploads has its places too', async () => {
  const form = new FormData()
  form.set('file', new File([table], 'staff.csv'))
  const problem = JSON.parse((await lab(Users).send('multipart', form)).problem)
  assert.deepEqual([problem.errors, problem.detail], [errors, bodies[0][2]])
})
