// What every server in the benchmark serves.
const roles = ['admin', 'editor', 'reader']

export const users = Array.from({ length: 100 }, (_, index) => ({
  id: index + 1,
  name: `User Number ${index + 1}`,
  email: `user${index + 1}@example.com`,
  role: roles[index % 3],
  age: 20 + (index % 50),
  active: index % 2 === 0,
  tags: ['alpha', 'beta', `tag-${index}`],
  address: { street: `${index + 1} Main Street`, city: 'Helsinki', zip: '00100' },
  // Undeclared, so each framework has to drop it.
  passwordHash: 'secret',
}))

export const create = (data) => ({ id: 101, ...data })

/** Tells the benchmark where the server listens. */
export const ready = (port) => console.log(String(port))
