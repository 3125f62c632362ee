import assert from 'node:assert/strict'
import { test } from 'node:test'
import { field } from 'devil-rest'
import { lab, latin1, runCases, TYPES, User } from './support.js'

const name = 'a'
const address = { city: 'Oslo' }

test('reads forms as browsers and libraries send them', (t) =>
  runCases(t, 'form', lab(User), [
    ['plus signs and percent-encoding', 'name=%C3%85sa+B%2B&age=3', { name: 'Åsa B+', age: 3 }],
    ['blanks at the end', 'name=a \r\n\n ', { name }],
    ['a field on each line', 'name=a\nage=3', /separate lines/],
    ['a legacy charset', 'name=%C5sa%80', { name: 'Åsa€' }, `${TYPES.form}; charset=windows-1252`],
    ['blank inputs', 'name=a&age=&joined=&', { name }],
    ['a repeated key', 'name=a&tags=x&tags=y', { name, tags: ['x', 'y'] }],
    ['one item', 'name=a&tags=x', { name, tags: ['x'] }],
    ['empty brackets', 'name=a&tags%5B%5D=x&tags[]=y', { name, tags: ['x', 'y'] }],
    ['indexes out of order, with a gap', 'name=a&tags[10]=y&tags[2]=x', { name, tags: ['x', 'y'] }],
    ['brackets', 'name=a&address[city]=Oslo', { name, address }],
    ['dots', 'name=a&address.city=Oslo', { name, address }],
    ['both', 'name=a&pets[0].kind=cat&pets.1[kind]=dog', { name, pets: [{ kind: 'cat' }, { kind: 'dog' }] }],
    ['a ticked box', 'name=a&active=on', { name, active: true }],
    ['a ticked box beside a hidden input', 'name=a&active=0&active=1', { name, active: true }],
    ['a repeated scalar', 'name=a&name=b', /name must be a single value/],
    ['a value that also has fields', 'name=a&address=x&address.city=y', /address is given both/],
    ['objects without indexes', 'name=a&pets[][kind]=cat', /pets needs a number/],
    ['a huge index', 'name=a&tags[999999999]=x', /tags has an index far beyond/],
    ['a bare percent sign', 'name=100%', /bad percent-encoding in "100%"/],
    ['an undeclared charset', 'name=%C5sa', /not UTF-8.*charset=windows-1252/],
    ['JSON from curl -d', '{"name":"a"}', /Add the header "Content-Type: application\/json"/],
    ['XML from curl -d', '<root/>', /Content-Type: application\/xml/],
    ['JSON from fetch', '{"name":"a"}', /sent as text\/plain.*application\/json/, 'text'],
  ]))

test('takes a required box or list that is left out as unticked or empty, but not in a PATCH', async () => {
  const codec = field.object({ name: field.string(), agreed: field.boolean(), tags: field.list(field.string()) })
  assert.deepEqual(await lab(codec).read('form', 'name=a'), { name, agreed: false, tags: [] })
  const { app } = lab(undefined, { putRepresentation: codec, patch: (data) => data } as never)
  const response = await app.fetch('/', { method: 'PATCH', body: new URLSearchParams({ name }) })
  assert.deepEqual(await response.json(), { name })
})

test('reads and writes plain text', async () => {
  const { read, write } = lab()
  assert.equal(await read('text', '{a}\n'), '{a}\n')
  assert.equal((await write('text', 'a\nb')).text, 'a\nb')
  const { text } = await write('text', { a: 'x\ny: 1', b: [1, { c: null, d: true }] })
  assert.equal(text, 'a: x\n  y: 1\nb:\n  - 1\n  - c:\n    d: true\n')
})

const part = (head: string, body = '') => `--B\r\nContent-Disposition: form-data; ${head}\r\n\r\n${body}\r\n`
const parts = (...all: string[]) => `${all.join('')}--B--\r\n`
const named = part('name="name"', 'a')

test('reads the fields of a multipart form', (t) =>
  runCases(t, 'multipart', lab(User), [
    [
      'nesting',
      parts(named, part('name="address[city]"', 'Oslo'), part('name=tags', 'x')),
      { name, address, tags: ['x'] },
    ],
    ['an empty value', parts(part('name="name"'), part('name="age"')), { name: '' }],
    ['an object as JSON', parts(named, part('name="address"', '{"city":"Oslo"}')), { name, address }],
    [
      'a JSON blob',
      parts(named, part('name=tags; filename=blob\r\nContent-Type: application/json', '["x"]')),
      { name, tags: ['x'] },
    ],
    [
      "a part's charset",
      latin1(parts(part('name=name\r\nContent-Type: text/plain; charset=latin1', 'Å'))),
      { name: 'Å' },
    ],
    ['bytes that are not text', latin1(parts(part('name=name', 'Å'))), /name is not valid text/],
    ['a part with no name', parts(named, part('filename="a"', 'x')), /part 2 has no name/],
    ['a cut-off body', named, /boundary around each part/],
    ['bare line feeds', parts(named).replaceAll('\r', ''), /CRLF/],
    ['no boundary', parts(named), /names no boundary/, 'multipart/form-data'],
  ]))

const Upload = field.object({
  image: field.file({ maxBytes: 4, types: ['image/*'], required: false }),
  others: field.list(field.file(), { required: false }),
})

function upload(...files: [string, File][]) {
  const data = new FormData()
  for (const [key, file] of files) data.append(key, file)
  return data
}

test('gives uploads to the handler as files', async () => {
  const bytes = Uint8Array.of(0, 13, 10, 255)
  const image = new File([bytes], 'Å "b".png', { type: 'image/png' })
  const data = await lab(Upload).read('multipart', upload(['image', image], ['others', new File([], 'empty')]))
  assert.deepEqual([data.image.name, data.image.type], ['Å "b".png', 'image/png'])
  assert.deepEqual(new Uint8Array(await data.image.arrayBuffer()), bytes)
  assert.deepEqual(
    data.others.map((file) => [file.name, file.size]),
    [['empty', 0]],
  )
})

test('takes a file input that was left empty as missing', async () => {
  assert.deepEqual(await lab(Upload).read('multipart', parts(part('name="image"; filename=""'))), {})
})

test('keeps only the last step of a path in the name of a file', async () => {
  const sent = ['../../etc/a', 'C:\\Users\\b.txt', '..'].map((path) => part(`name="others"; filename="${path}"`, 'x'))
  const { others } = await lab(Upload).read('multipart', parts(...sent))
  assert.deepEqual(
    others.map((file) => file.name),
    ['a', 'b.txt', '_'],
  )
})

test('refuses a file that is too large or of another type', async () => {
  const { refuses } = lab(Upload)
  await refuses('multipart', upload(['image', new File(['12345'], 'a', { type: 'image/png' })]), /at most 4 bytes/)
  await refuses('multipart', upload(['image', new File(['1'], 'a', { type: 'text/html' })]), /of type image/)
})

for (const method of ['PUT', 'PATCH']) {
  test(`takes an upload on ${method}`, async () => {
    const { app } = lab(undefined, {
      putRepresentation: Upload,
      [method.toLowerCase()]: (data) => data.others[0].text(),
    })
    const response = await app.fetch('/', { method, body: upload(['others', new File(['hello'], 'a')]) })
    assert.equal(await response.json(), 'hello')
  })
}
