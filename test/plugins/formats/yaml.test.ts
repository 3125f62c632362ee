import assert from 'node:assert/strict'
import { test } from 'node:test'
import { field } from 'devil-rest'
import { lab, runCases, User, utf16 } from './support.js'

const name = 'a'
const kept = ['no', '007', '1.10', 'true', '1e3', '0x1F', '2024-01-02', '12:30', '.inf']

test('reads YAML by the representation', (t) =>
  runCases(t, 'yaml', lab(User), [
    ['spellings in string fields', `name: a\ntags: [${kept.join(', ')}]`, { name, tags: kept }],
    [
      'the same under a 1.1 directive',
      '%YAML 1.1\n---\nname: no\njoined: 2024-01-02',
      { name: 'no', joined: new Date('2024-01-02') },
    ],
    ['exact decimals', 'name: a\nprice: 12345678901234567.10', { name, price: '12345678901234567.10' }],
    ['the booleans of YAML 1.1', 'name: a\nactive: Off', { name, active: false }],
    ['markers, comments and CRLF', '# hi\r\n---\r\nname: |\r\n  a\r\n  b\r\n...\r\n', { name: 'a\nb\n' }],
    ['a separator at the end', 'name: a\n---\n', { name }],
    ['UTF-16', utf16('name: Å'), { name: 'Å' }],
    [
      'aliases and merges',
      'pets: [&p {kind: 007}, *p, {<<: *p}]\nname: a',
      { name, pets: Array(3).fill({ kind: '007' }) },
    ],
    ['a merge that is overridden', 'name: a\n<<: [{name: b, age: 1}, {age: 2}]', { name, age: 1 }],
    ['an integer that would be rounded', 'name: a\nage: 9007199254740993', /age is too large/],
    ['a repeated key', 'name: a\nname: b', /line 2: the key "name" is repeated/],
    ['two documents', 'name: a\n---\nname: b', /line 2: a second document/],
    ['tabs', 'address:\n\tcity: a', /line 2: Tabs/],
    ['a tag that runs code elsewhere', 'name: !!js/function f', /tag is not allowed/],
    ['a binary tag', 'name: !!binary YQ==', /tag is not allowed/],
    ['a set', 'address: !!set {city}', /tag is not allowed/],
    ['an alias inside its anchor', 'tags: &a [*a]', /contains it/],
    ['an alias with no anchor', 'name: *a', /no anchor/],
  ]))

test('without a representation, reads the core schema and keeps large integers', async () => {
  const data = await lab().read('yaml', 'a: no\nb: 1.5\nc: 9007199254740993\n007: ~\nd: 0x10')
  assert.deepEqual(data, { a: 'no', b: 1.5, c: 9007199254740993n, '007': null, d: 16 })
})

test('quotes what a reader of YAML 1.1 would misread', async () => {
  const { text } = await lab().write('yaml', { a: 'no', b: '12:30', c: '\x85', d: 2n ** 64n, e: 'x\ny\n', f: 1e21 })
  assert.equal(text, 'a: "no"\nb: "12:30"\nc: "\\u0085"\nd: 18446744073709551616\ne: |\n  x\n  y\nf: 1e+21\n')
})

test('reads NDJSON line by line', async (t) => {
  await runCases(t, 'ndjson', lab(field.list(User)), [
    ['CRLF, a mark and blank lines', '\ufeff{"name":"a"}\r\n\r\n{"name":"b"}', [{ name }, { name: 'b' }]],
    ['exact decimals', '{"name":"a","price":1.10}\n', [{ name, price: '1.10' }]],
    ['a broken line', '{"name":"a"}\n{"name":\n"b"}', /at line 2/],
    ['text for a number', '{"name":"a","age":"1"}', /0.age must be an integer/],
  ])
  await lab(User).refuses('ndjson', '{"name":"a"}\n{"name":"b"}', /2 lines of data, but exactly one/)
})
